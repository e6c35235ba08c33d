// A test on the live page: its lines, what each becomes on three architectures, and what a click may choose.
#pragma once

#include "experiment/live/switches.hpp"
#include "experiment/run/experiment.hpp"

namespace fenceline::experiment {

using Instructions = std::optional<Strings>;

struct ShownLine {
  SwitchRow row;
  std::vector<Instructions> instructions;  // for each of shown_architectures
};

Strings shown_architectures();
// Thread by thread. `listings` is this machine's code for each, or nothing while that is being compiled.
std::vector<std::vector<ShownLine>> shown_lines(const Job& job, const Strings& listings);

// Throws BadInput unless the page can show the job, and this machine can run it.
void require_showable(const Job& job);
bool can_compile(const CompilerChoice& choice);
// By their places in order_names and fence_names. Throws BadInput if there is no such variant.
Job variant_numbered(const Job& job, int order, int fence);
// Others' runs name a variant of the catalogue's, and clicks may have led to the same code.
bool is_same_test(const Job& job, const record::RunRecord& own, const record::RunRecord& other);

}  // namespace fenceline::experiment
