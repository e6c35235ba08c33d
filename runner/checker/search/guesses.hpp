// Load buffering in the graph search. When all threads wait for each other's writes, one read guesses its value, and a
// later write must bear the guess out. Only values that the write in question has been seen to write are guessed, so
// the search makes passes: each learns values for the next, until one learns none that a guess went without.
#pragma once

#include <climits>
#include <map>

#include "checker/search/partial_execution.hpp"

namespace fenceline::checker {

struct Guess {
  EventId read;
  int generation = 0;  // how many guesses, one resting on another, it took to write the value
};

class Guesses {
 public:
  explicit Guesses(PartialExecution& partial);

  // False when the passes so far have covered everything.
  bool begin_pass();

  // With every thread that can go on waiting: the one whose read is to guess, if the waits can form a cycle.
  std::optional<ThreadId> guesser() const;
  // For that thread's next read: the values to try in this pass, each with its generation.
  std::map<Value, int> values_for(ThreadId t);
  // Notes the value of the newest event, a write.
  void learn();

  bool bears_out(EventId write, const Guess& guess) const;
  // Whether some open guess can no longer be borne out.
  bool one_is_hopeless();

  std::vector<Guess> made;  // in the current execution

 private:
  struct WrittenValue {
    ThreadId thread;
    int op = 0;
    Value value = 0;
    int generation = 0;
  };

  bool could_bear_out(ThreadId t, EventId read);

  PartialExecution& partial_;
  bool may_guess_ = false;
  std::vector<std::vector<WrittenValue>> written_;  // for each cell
  CellSet guessed_cells_;
  int passes_ = 0;
  int most_guesses_ = 0;
  int lowest_generation_put_off_ = INT_MAX;  // of the values that a guess in this pass went without
};

}  // namespace fenceline::checker
