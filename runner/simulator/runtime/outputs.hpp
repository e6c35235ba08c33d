// What a program's executions write to stdout.
#pragma once

#include "base/support/files.hpp"
#include "simulator/runtime/execution.hpp"

namespace fenceline::simulator {

// Takes over stdout.
class OutputCapture {
 public:
  OutputCapture();
  // What was written since the last call. Of a long text, this is the beginning, or for a failure the end.
  List<char> take(bool has_failed) const;

 private:
  Descriptor file_;
};

// Its memory is the runtime's, since it outlives executions.
class OutputTally {
 public:
  void add(const Ending& ending, std::uint64_t number, std::uint64_t seed);
  std::vector<record::ProgramOutput> listed() const;
  bool is_full() const { return is_full_; }

 private:
  // Their texts are left empty, since a string would live on the program's heap.
  Map<List<char>, record::ProgramOutput> counts_;
  bool is_full_ = false;
};

// No more than the limit.
std::string text_of_output(const List<char>& output);

}  // namespace fenceline::simulator
