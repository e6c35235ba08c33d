// The rows of a finding.
#pragma once

#include "checker/diagnose/diagnosis.hpp"
#include "record/finding.hpp"
#include "record/record.hpp"

namespace fenceline::experiment {

record::NamedAccess named_access(const language::Test& test, const checker::Event& event);
record::Action action_of(const language::Test& test, const checker::Event& event);

// One step of an abstract machine, with its buffers and memories after it.
record::Step machine_step(const language::Test& test, const checker::MachineRules& rules,
                          const checker::TraceStep& step);
// A machine's steps, a processor's accesses as they take effect, or a language's events thread by thread. The steps
// that are not needless make an execution by themselves, which has all that the outcome rests on.
void add_steps(record::Finding& finding, const language::Test& test, const checker::Diagnosis& diagnosis);
void add_steps(record::Finding& finding, const language::Test& test, const checker::MachineRules& rules,
               const checker::Starvation& starvation);

}  // namespace fenceline::experiment
