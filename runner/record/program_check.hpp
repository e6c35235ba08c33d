// What simulating a program found.
#pragma once

#include <optional>

#include "base/support/text.hpp"
#include "record/finding.hpp"
#include "record/program_proof.hpp"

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

// One text that executions wrote to stdout.
struct ProgramOutput {
  std::string text;
  bool is_cut = false;
  std::uint64_t count = 0;
  std::uint64_t in_order = 0;  // of those, the executions that were plain interleavings
  std::uint64_t first = 0;     // execution
  std::uint64_t seed = 0;      // that begins with that execution
  bool needs_weak_memory = false;
};

struct AllowedRace {
  std::string pattern;
  std::vector<ProgramFailure> races;  // that it let pass
};

struct ProgramCheck {
  std::string file;
  std::optional<Failure> failure;
  std::uint64_t executions = 0;
  std::uint64_t seed = 0;
  std::uint64_t failing_seed = 0;  // begins with the execution that failed
  double seconds = 0;
  Cause stop = Cause::none;        // why there is no answer
  std::vector<SourcePlace> loops;  // that an execution was in when it was stopped
  BlindSpots blind_spots;
  std::uint64_t left_threads = 0;  // executions in which the program ended before its threads
  std::uint64_t discarded = 0;     // executions in which an assumption was false
  std::vector<AllowedRace> allowed_races;
  std::vector<ProgramOutput> outputs;
  bool has_more_outputs = false;
  std::string output;  // the end of what a failing execution wrote, or the beginning if it was too long
  Finding finding;
  ProgramProof proof;
  std::optional<BufferingRace> buffering_race;
};

}  // namespace fenceline::record
