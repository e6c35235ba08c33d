// Takes each execution in which no thread can go on, and notes what it shows: a final state, a deadlock, a fault or a
// race. The axioms are asked only about one that would be news.
#pragma once

#include "checker/search/exploration.hpp"
#include "checker/search/partial_execution.hpp"

namespace fenceline::checker {

class GraphJudge {
 public:
  GraphJudge(const PartialExecution& partial, Goal goal, Shortcuts shortcuts, Exploration& result);

  // `has_guesses`: some read was added before the write that it reads.
  void judge(bool has_guesses);
  // Whether an access to the cell could be one of a race that is still to be found.
  bool may_race_on(CellId cell) const { return seeks_race() && racy_cells_[cell]; }

 private:
  bool seeks_race() const { return racy_cells_.any() && !result_.racy && goal_ != Goal::first_forbidden; }
  bool improves(const std::optional<Witness>& witness) const;
  // If it is, this also looks for a race in it.
  bool is_allowed(bool has_guesses, bool is_whole);
  bool shows_value_from_thin_air() const;
  void note_fault(ThreadId t);
  void judge_finished(bool has_guesses);
  void judge_unfinished(bool has_guesses);

  const PartialExecution& partial_;
  Goal goal_;
  bool skips_known_states_;
  Exploration& result_;
  CellSet racy_cells_;
};

}  // namespace fenceline::checker
