// The rows of a finding.
#pragma once

#include "checker/diagnose/diagnosis.hpp"
#include "record/finding.hpp"
#include "record/record.hpp"

namespace fenceline::experiment {

record::Action action_of(const language::Test& test, const checker::Event& event);

// One step of an abstract machine, with its buffers and memories after it.
record::Step machine_step(const language::Test& test, const checker::MachineRules& rules,
                          const checker::TraceStep& step);
// For a machine, a row for each of its steps; for the other models, a row for each event, thread by thread.
void add_steps(record::Finding& finding, const language::Test& test, const checker::Diagnosis& diagnosis);
void add_steps(record::Finding& finding, const language::Test& test, const checker::MachineRules& rules,
               const checker::Starvation& starvation);

}  // namespace fenceline::experiment
