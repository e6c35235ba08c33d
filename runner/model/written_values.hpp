// The values that each write has been seen to write. The graph search guesses no others.
#pragma once

#include <map>
#include <vector>

#include "program/value.hpp"

namespace fenceline {

struct WrittenValue {
  int thread = 0;
  int op = 0;
  Value value = 0;
  int generation = 0;  // how many guesses, one resting on another, it took to write it
};

class WrittenValues {
 public:
  explicit WrittenValues(std::size_t cells) : cells_(cells) {}

  bool is_news(int cell, const WrittenValue& written) const;
  void add(int cell, const WrittenValue& written);

  // Each value, with its lowest generation, that a thread could write from its op in `first_ops` on.
  std::map<Value, int> within_reach(int cell, const std::vector<int>& first_ops) const;

 private:
  std::vector<std::vector<WrittenValue>> cells_;
};

}  // namespace fenceline
