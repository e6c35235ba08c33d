// What simulating a program found.
#pragma once

#include <optional>

#include "base/support/text.hpp"
#include "record/finding.hpp"

namespace fenceline::record {

// What a program does that may synchronise behind the simulator's back.
struct Unseen {
  enum class Kind : std::uint8_t { assembly, call, inside_libcxx };

  Kind kind = Kind::call;
  std::string name;

  bool operator==(const Unseen&) const = default;
};

// What the simulator cannot see of a program, because of how it is written or built.
struct BlindSpots {
  std::vector<Unseen> unseen;
  Strings libraries;  // that were linked without their sources
  bool has_no_assertions = false;
};

struct ProgramCheck {
  std::string file;
  std::optional<Failure> failure;
  std::uint64_t executions = 0;
  std::uint64_t seed = 0;
  double seconds = 0;
  Cause stop = Cause::none;  // why there is no answer
  BlindSpots blind_spots;
  std::uint64_t bad_exits = 0;
  std::string output;  // what the failing execution wrote to stderr
  Finding finding;
};

}  // namespace fenceline::record
