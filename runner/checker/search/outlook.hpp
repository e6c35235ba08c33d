// What a thread may still do from each of its ops, worked out once so that the graph search can give up early.
#pragma once

#include <vector>

#include "checker/search/exploration.hpp"

namespace fenceline::checker {

struct Loop {
  int head = 0;
  int last = 0;                   // the last jump back to the head
  bool uses_reservation = false;  // one that stands at its head can still let an exclusive store succeed
  // It is only a point from which to count rounds: a choice to fail for no reason. A round may change something before
  // that point and yet be idle from there to there.
  bool is_second_chance = false;
};

struct Outlook {
  std::vector<CellSet> may_write;     // at or after each op, and at the end
  std::vector<CellSet> early_writes;  // for a read: what later writes could reach before it is performed
  std::vector<Loop> loops;
  std::vector<int> earliest;  // for each op, the first one that a loop could take it back to
  ThreadId twin{-1};          // the last earlier thread that no final state could tell from this one
};

Outlook look_ahead(const FlatTest& test, int index, const LoadBuffering* load_buffering, Shortcuts shortcuts);

}  // namespace fenceline::checker
