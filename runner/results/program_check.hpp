// What simulating a whole program found.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "results/record.hpp"

namespace fenceline {

enum class Failure : std::uint8_t { assertion, data_race, deadlock, crash };
constexpr std::array<std::string_view, 4> failure_names{"assertion", "data_race", "deadlock", "crash"};

struct ProgramCheck {
  std::string test;
  std::optional<Failure> failure;
  std::uint64_t executions = 0;
  std::uint64_t seed = 0;
  double seconds = 0;
  std::string stop;  // why there is no answer
  Strings cautions;
  std::string output;  // what the failing execution wrote to stderr
  Explanation explanation;
};

struct ProgramRepair {
  struct Change {
    std::string file;
    int line = 0;
    std::string source;
    std::string operation;
    std::string order;
  };

  ProgramCheck before;
  std::vector<Change> changes;   // none if nothing failed, or no order helps
  std::uint64_t executions = 0;  // with the changes, and with no failure
  std::optional<Explanation> despite_seq_cst;
};

}  // namespace fenceline
