#include "model/written_values.hpp"

#include "support/lookup.hpp"

namespace fenceline {

bool WrittenValues::is_news(int cell, const WrittenValue& written) const {
  return !any(cells_[cell], [&](const WrittenValue& known) {
    return known.thread == written.thread && known.op == written.op && known.value == written.value &&
           known.generation <= written.generation;
  });
}

void WrittenValues::add(int cell, const WrittenValue& written) { cells_[cell].push_back(written); }

std::map<Value, int> WrittenValues::within_reach(int cell, const std::vector<int>& first_ops) const {
  std::map<Value, int> values;
  for (const WrittenValue& known : cells_[cell]) {
    if (known.op < first_ops[known.thread]) continue;
    int& generation = values.emplace(known.value, known.generation).first->second;
    generation = std::min(generation, known.generation);
  }
  return values;
}

}  // namespace fenceline
