// A partial-order reduction for the machines with a view of memory for each thread, where every write is delivered once
// for each view and most orders of those deliveries end alike.
//
// From each state it follows only the moves of a stubborn set (Valmari, "Stubborn sets for reduced state space
// generation", 1989). With a move that can be made, the set holds all that may conflict with it, now or later. With one
// that cannot, it holds a move that must come first. Such a search reaches every state in which nothing can move. In a
// test without loops, every outcome and every fault shows in one of those.
//
// A cell of a view is dead once its thread will not read it again and no outcome is taken from it. Deliveries to a dead
// cell conflict with nothing. Outcomes are taken from one view only, so that the cells of the others die early.
#pragma once

#include "checker/search/abstract_machine.hpp"

namespace fenceline::checker {

class StubbornSets {
 public:
  StubbornSets(const FlatTest& test, const AbstractMachine& machine, int judged_view);

  // Keeps, of all the moves that can be made, those of the smallest stubborn set.
  void narrow(const MachineState& state, std::vector<Move>& moves) const;
  // Sets dead cells to 0, so that states that differ only there are equal.
  void clear_dead_cells(MachineState& state) const;

 private:
  // What a thread may still do, from one of its ops on.
  struct Future {
    CellSet reads;
    CellSet writes;
    CellSet writes_at_once;
    CellSet live;  // in its own view
  };
  // A node is a thread's next step or, after the threads, a pending write.
  using Nodes = std::vector<int>;

  const Future& future_of(const MachineState& state, ThreadId thread) const;
  void add_rivals_in_view(const MachineState& state, int view, CellId cell, ThreadId writer, Nodes& nodes) const;
  Nodes needed_with_step(const MachineState& state, ThreadId thread) const;
  Nodes needed_with_delivery(const MachineState& state, int index) const;

  const FlatTest& test_;
  const AbstractMachine& machine_;
  int threads_;
  std::vector<std::vector<Future>> futures_;  // for each op of each thread, and its end
};

// Whether two views can end with different values in a cell that the outcome holds.
bool views_can_disagree(const FlatTest& test);

}  // namespace fenceline::checker
