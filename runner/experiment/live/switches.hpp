// The changes that a click can make to a test. Each is a choice among the test's own lines, so none brings code.
#pragma once

#include "language/ir/test.hpp"
#include "record/source_lines.hpp"

namespace fenceline::experiment {

// One line of a thread as it is printed.
struct SwitchRow {
  record::CodeLine code;
  std::vector<const language::Statement*> statements;  // whose accesses or fence this line shows
  bool is_fence = false;
  bool has_order = false;       // a click can give it the next one
  bool has_gap_before = false;  // a click above it can put a fence there
};

// Thread by thread. The test must be numbered as it is printed, and the rows point into it.
std::vector<std::vector<SwitchRow>> switch_rows(const language::Test& test);

enum class Switch : std::uint8_t { add_fence, remove_fence, next_order };
// The test that results, numbered anew. Throws BadInput if that row has no such switch.
language::Test switched(language::Test test, Switch what, int thread, int row);

}  // namespace fenceline::experiment
