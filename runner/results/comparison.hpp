// Results from several machines, lined up by test and variant.
#pragma once

#include "results/record.hpp"

namespace fenceline {

struct ComparedMachine {
  MachineRecord record;
  std::string label;  // differs from every other machine's
};

// All of one machine's runs of one variant, added up.
struct ComparedCell {
  RunRecord total;  // with the most telling of their verdicts
  int runs = 0;
  struct PlacementTotal {
    std::string name;
    std::uint64_t iterations = 0;
    std::uint64_t forbidden = 0;
    double seconds = 0;
  };
  std::vector<PlacementTotal> placements;
};

struct ComparedRow {
  std::string test;  // with " #2" added for a second program of the same name
  std::string order;
  std::string fence;
  std::string condition;
  bool by_name_only = false;  // some cells could be matched only by name and condition
  std::vector<Prediction> predictions;
  std::vector<std::optional<ComparedCell>> cells;  // one for each machine
};

struct Comparison {
  std::vector<ComparedMachine> machines;
  std::vector<ComparedRow> rows;
  Strings differences;  // sentences, the starkest first
};

// `references` only fill rows that `results` have.
Comparison compare_results(const std::vector<Results>& results, const std::vector<Results>& references = {});

// A condition with its registers renamed in order, so that one test reads the same in every dialect.
std::string condition_shape(std::string_view condition);

}  // namespace fenceline
