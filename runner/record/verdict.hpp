// Holds a histogram against the models, and says what its count means.
#pragma once

#include <set>

#include "record/judgement.hpp"
#include "record/record.hpp"

namespace fenceline::record {

// Below one iteration in this many, the threads met too seldom for a zero to say anything.
constexpr std::uint64_t rarest_useful_overlap = 100;

// The one rule for whether the threads met often enough.
bool threads_overlapped(const RunRecord& run);

// A run of some length in which the threads met so seldom that other programs must have had their CPUs.
bool is_starved(const RunRecord& run);
// Fewer iterations than this say nothing about a twin.
constexpr std::uint64_t fewest_telling_iterations = 1000;

struct Expectation {
  Prediction prediction;
  std::set<std::string> states;  // the final ones
  bool may_be_filtered = false;
  std::string fault;  // "P1 can dereference a null pointer on line 9"
};

// Whether its states are all that can happen.
bool is_exact(const Prediction& prediction);

// `promise` is the language for a C test and the architecture for assembly; `processor` is always the architecture.
// Only the promise can be violated, because a compiler may reorder what the processor would not.
// It sets the verdict, and gives the grounds.
Judgement judge(RunRecord& run, const Expectation& promise, const Expectation& processor, const MachineRecord& machine);

// The first release called some runs guaranteed or hidden that a bound or a deadlock leaves open. This takes that back,
// and gives the new grounds if it has changed the verdict.
std::optional<Judgement> withdraw_false_proof(RunRecord& run);

// Whether one of the models has found a deadlock, and whether that or a stuck execution makes the run unsafe.
bool has_deadlock_in_model(const RunRecord& run);
inline bool can_deadlock(const RunRecord& run) { return run.stuck > 0 || has_deadlock_in_model(run); }
// The prediction whose bound or limit leaves a run inconclusive, or null.
const Prediction* open_question(const RunRecord& run);

// 130 if interrupted, 1 if a model was violated, 2 if some input was bad, else 0.
int exit_status(const Results& results, bool had_bad_input);

}  // namespace fenceline::record
