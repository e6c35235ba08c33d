// Which of a compiled test's dependencies are real.
//
// An optimiser may remove any dependency that makes no difference: `r + 1 - r`, a branch that rejoins, a subscript
// that a test has pinned down. It cannot remove one that does. So a dependency counts only when the thread, run again
// with another value for the read, does something else. Missing a real one can only make a model allow more.
#pragma once

#include "checker/search/partial_execution.hpp"

namespace fenceline::checker {

// For the event that its thread is about to add: keeps, of the dependencies in the source, the real ones.
void keep_real_dependencies(const PartialExecution& partial, Event& event);

// Whether no value came out of thin air. The writes must be explicable one after another: each is one that its thread
// would make if its reads gave only what is explained already. A value that justifies itself round a cycle is not.
bool is_grounded(const PartialExecution& partial);

}  // namespace fenceline::checker
