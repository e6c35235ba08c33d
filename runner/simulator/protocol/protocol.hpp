// What the driver asks of the runtime under a program, and what it answers.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "record/program_check.hpp"

namespace fenceline::simulator {

// Names a file that holds the request, and afterwards the report.
constexpr const char* request_variable = "FENCELINE_SIMULATION";

// In the compilers' own numbering.
enum class MemoryOrder : std::uint8_t { relaxed, consume, acquire, release, acq_rel, seq_cst };

constexpr std::string_view name_of_order(MemoryOrder order) {
  constexpr std::array<std::string_view, 6> names{"relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst"};
  return names.at(static_cast<std::size_t>(order));
}

enum class AtomicOperation : std::uint8_t { load, store, update, fence };

// An atomic operation in the user's own code.
struct Site {
  std::uint64_t code = 0;
  AtomicOperation operation = AtomicOperation::load;
  MemoryOrder order = MemoryOrder::relaxed;
  std::string file;
  int line = 0;
  std::string source;

  bool operator==(const Site&) const = default;
};

struct Strengthening {
  std::uint64_t code = 0;
  AtomicOperation operation = AtomicOperation::load;
  MemoryOrder order = MemoryOrder::relaxed;
};

struct Request {
  std::uint64_t seed = 0;
  std::uint64_t first = 0;       // execution
  std::uint64_t executions = 0;  // 0: no limit
  double seconds = 0;            // likewise
  bool explains = false;
  std::vector<Strengthening> strengthenings;
};

struct Report {
  std::uint64_t executions = 0;
  double seconds = 0;
  std::uint64_t bad_exits = 0;
  std::optional<record::Failure> failure;    // of the last execution
  record::Cause stop = record::Cause::none;  // why the last execution could not be finished
  std::string bug;                           // the assertion of ours that stopped it, if one did
  record::Finding finding;
  std::vector<Site> sites;
};

}  // namespace fenceline::simulator
