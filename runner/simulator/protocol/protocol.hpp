// What the driver asks of the runtime under a program, and what it answers.
#pragma once

#include <array>
#include <atomic>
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

// What a compare-exchange that is given one order has when it fails.
constexpr MemoryOrder failure_order_of(MemoryOrder order) {
  if (order == MemoryOrder::release) return MemoryOrder::relaxed;
  return order == MemoryOrder::acq_rel ? MemoryOrder::acquire : order;
}

enum class AtomicOperation : std::uint8_t { load, store, update, fence };

// Where an atomic operation stands. The two differ if a wrapper makes it with its caller's order.
struct SiteCode {
  std::uint64_t operation = 0;
  std::uint64_t order = 0;

  bool operator==(const SiteCode&) const = default;
};

// An atomic operation in the user's own code, by the line that chooses its order.
struct Site {
  SiteCode code;
  AtomicOperation operation = AtomicOperation::load;
  MemoryOrder order = MemoryOrder::relaxed;
  std::string file;
  int line = 0;
  std::string source;
  std::optional<MemoryOrder> failure_order;  // of a compare-exchange
  int column = 0;
  std::string variable;  // if it has a name

  bool operator==(const Site&) const = default;
};

struct Strengthening {
  SiteCode code;
  AtomicOperation operation = AtomicOperation::load;
  MemoryOrder order = MemoryOrder::relaxed;
};

// One of the two accesses of a data race.
struct Racer {
  std::uint64_t context = 0;  // stands for its instruction and the calls that led there
  Strings names;              // of its variable, and of the functions and files of those calls
};

// What the processes of one search share with each other and with the driver.
struct Noticeboard {
  std::atomic<std::uint64_t> finish_line{UINT64_MAX};  // the number of the first execution known to end the search
  std::atomic<std::uint64_t> proved{0};                // executions so far, or 0 if no proof is under way
  std::atomic<double> share_proved{0};
  std::atomic<double> seconds_owed{0};  // to the sample, for a proof that was given up
};

// A seed of this form names an execution of a proof. It has 53 bits, so that JSON's readers keep it: a mark, the length
// of the count of runs that it took, and a fingerprint.
constexpr int fingerprint_bits = 42;
constexpr int length_bits = 6;
constexpr std::uint64_t proof_seed_mark = 0b10101;
constexpr bool is_proof_seed(std::uint64_t seed) { return seed >> (fingerprint_bits + length_bits) == proof_seed_mark; }

struct Request {
  // Which executions: those that these seeds begin with, or else every `stride`th of the seed's, from `first` on.
  std::vector<std::uint64_t> seeds;
  std::uint64_t seed = 0;
  std::uint64_t first = 0;
  std::uint64_t stride = 1;
  std::uint64_t executions = 0;  // 0: no limit
  double seconds = 0;            // likewise
  double seconds_for_one = 0;
  // After a brief sample, the first process tries every execution, for up to this long or this many runs.
  double proof_seconds = 0;
  std::uint64_t proof_runs = 0;
  bool keeps_rounds = false;  // the slow twin of that search, with no shortcuts
  std::string noticeboard;    // a file that holds one

  bool explains = false;
  bool explains_output = false;  // if there is no failure
  std::string own_folder;        // code from elsewhere is a library's
  bool sees_all_code = true;
  Strings libraries;                   // to load first, since the program will ask for them
  std::vector<std::uint64_t> excused;  // the contexts of accesses that may race
  std::vector<Strengthening> strengthenings;
  bool is_all_seq_cst = false;
  bool is_rc11 = false;

  bool tries_proof() const { return proof_seconds > 0 || proof_runs > 0; }
  void drop_proof() {
    proof_seconds = 0;
    proof_runs = 0;
  }
};

struct Report {
  std::uint64_t executions = 0;
  double seconds = 0;
  std::uint64_t left_threads = 0;
  std::uint64_t discarded = 0;
  std::vector<record::ProgramOutput> outputs;
  bool has_more_outputs = false;
  record::ProgramProof proof;
  std::vector<record::ProgramOutput> proved_outputs;
  std::optional<record::BufferingRace> buffering_race;

  // Of the last execution.
  std::uint64_t number = 0;
  std::uint64_t seed = 0;
  std::optional<record::Failure> failure;
  record::Cause stop = record::Cause::none;  // why it could not be finished
  std::string detail;                        // of the stop: our assertion, or the library that is asked for
  std::vector<record::SourcePlace> loops;
  std::string printed;
  record::ProgramFailure how_it_failed;
  std::vector<record::Step> steps;
  std::vector<Site> sites;
  std::vector<Racer> racers;

  record::Finding finding() const { return {.claim = how_it_failed, .model = "c++", .steps = steps}; }
};

}  // namespace fenceline::simulator
