// Keeps the states of a test that runs for ever finite, although its counters grow. Both ways are exact.
//
// A cell whose value never decides a jump or an address can be left at 0.
//
// Tickets do decide, but only by how they compare. Above all of the test's constants, a wide gap between two
// neighbouring values is therefore replaced by a mark that says how wide it is at least. That holds for as long as such
// a value is only moved, compared or changed by a small constant, and no marked gap is used up. Both are watched.
// Counters are taken never to overflow.
#pragma once

#include <vector>

#include "checker/search/abstract_machine.hpp"

namespace fenceline::checker {

// The test must observe nothing. Gives the cells that still matter.
CellSet forget_idle_cells(FlatTest& test);

class GapSqueezer {
 public:
  explicit GapSqueezer(const FlatTest& test);

  void squeeze(const AbstractMachine& machine, MachineState& state);
  void watch(const Op& op, Value a, Value b);
  bool is_exact() const { return is_exact_; }

 private:
  Value floor_ = 0;  // no constant is above it
  Value reach_ = 1;  // how far one step can move two values towards each other
  bool applies_ = true;
  bool has_leapt_ = false;
  bool is_exact_ = true;
  std::vector<Value*> values_;
};

}  // namespace fenceline::checker
