// Holds a histogram against the models, and says what its count means.
#pragma once

#include <set>

#include "results/record.hpp"

namespace fenceline {

struct Expectation {
  Prediction prediction;
  std::set<std::string> states;  // with "stuck" and "filtered", where they can happen
};

// `promise` is the language for a C test and the architecture for assembly; `processor` is always the architecture.
// Only the promise can be violated, because a compiler may reorder what the processor would not.
void judge(RunRecord& run, const Expectation& promise, const Expectation& processor, bool emulated);

std::string verdict_words(Verdict verdict);  // "hidden by this CPU"
// Why a zero is worth something: the overlap, and the twin.
std::string evidence_words(const RunRecord& run);

// 130 if interrupted, 1 if a model was violated, 2 if some input was bad, else 0.
int exit_status(const Results& results, bool had_bad_input);

}  // namespace fenceline
