// What a run found. docs/results.md describes the same fields as they stand in a file.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "support/text.hpp"

namespace fenceline {

enum class Verdict : std::uint8_t { seen, guaranteed, hidden_by_cpu, not_seen, inconclusive, model_violated };

constexpr std::array<std::string_view, 6> verdict_names{"seen",     "guaranteed",   "hidden_by_cpu",
                                                        "not_seen", "inconclusive", "model_violated"};

constexpr std::string_view as_written_name = "as-written";

struct Outcome {
  // Some outcomes are no final state: no thread could move on, the test's filter dropped the execution, or a thread
  // followed a bad pointer.
  enum class Kind : std::uint8_t { final_state, stuck, filtered, null_dereference, wild_dereference };

  std::string state;  // for those, their kind's name
  std::uint64_t count = 0;
  bool forbidden = false;
  bool impossible = false;  // outside the model
  Kind kind = Kind::final_state;

  bool is_final_state() const { return kind == Kind::final_state; }
};

constexpr std::array<std::string_view, 5> outcome_kind_names{"", "stuck", "filtered", "null dereference",
                                                             "wild dereference"};

Outcome::Kind outcome_kind_named(std::string_view state);
Outcome outcome_of_kind(Outcome::Kind kind, std::uint64_t count = 0);

// What one model says of the forbidden outcome.
struct Prediction {
  std::string model;
  std::optional<bool> allowed;  // empty if it was not found, but the search met a bound or a limit
  bool deadlock = false;
  bool undefined = false;
  std::string bound;  // "8 retries"
  std::string limit;
};

// How the unfenced twin did under the settings that broke it, and how many iterations this variant ran under them.
struct Twin {
  std::string order;
  std::string fence;
  std::uint64_t iterations = 0;
  std::uint64_t forbidden = 0;
  std::uint64_t faced = 0;
};

struct ExplanationStep {
  static constexpr int main_thread = -1;

  int thread = 0;
  int line = 0;
  std::string source;  // empty when a buffered store arrives
  std::string effect;
  Strings stores;       // one for each of Explanation::stores
  int reads_from = -1;  // an earlier or later step
  bool reordered = false;
  std::string file;  // only in a whole program
  // How well the story can do without it: 0 for not at all, and -1 if that is not known.
  static constexpr int useful = 1;
  static constexpr int needless = 2;
  int detail = -1;
  bool begins_loop = false;  // this step and those after it repeat for ever
};

// An execution as papers draw it. A thread's nodes stand in program order.
struct GraphNode {
  int thread = 0;
  std::string label;
};

struct GraphEdge {
  int from = 0;
  int to = 0;
  std::string relation;  // po, rf, co or fr
  bool in_cycle = false;
};

struct Explanation {
  std::string model;
  std::string headline;
  Strings stores;  // the names of the store buffers and memories; none for a model without them
  std::vector<ExplanationStep> steps;
  Strings reasons;  // lines to show as they are
  std::string conclusion;
  std::vector<GraphNode> nodes;
  std::vector<GraphEdge> edges;
};

struct RunRecord {
  std::string test;
  std::string order{as_written_name};
  std::string fence{as_written_name};
  std::string dialect;
  std::string program;  // equal for equal programs
  std::string condition;
  std::string forbidden_outcome;
  std::string placement;
  std::vector<int> cpus;
  std::string core_kind;  // where cores differ: big, middle, little or mixed
  int copies = 1;
  bool pinned = true;
  bool time_sliced = false;
  bool interrupted = false;  // cut short of its budget
  std::uint64_t iterations = 0;
  std::uint64_t forbidden = 0;
  std::uint64_t stuck = 0;
  std::uint64_t overlapped = 0;
  double seconds = 0;
  std::optional<double> cost_ns;
  std::optional<Verdict> verdict;
  bool undefined = false;
  std::string meaning;  // the verdict in plain words
  std::string model;    // of this processor
  std::string acquire_instruction;
  std::vector<Prediction> predictions;
  std::optional<Twin> twin;
  std::string best_setting;
  std::vector<Outcome> outcomes;
  std::string source;
  std::string machine_code;
  std::optional<Explanation> explanation;
};

constexpr std::string_view browser_harness = "fenceline-browser";

struct MachineRecord {
  std::string arch;
  std::string cpu;
  std::string name;  // of a board or a log; never a host name
  bool emulated = false;
  std::string emulator;
  std::string kernel;
  std::string compiler;
  std::string flags;
  std::string harness;  // empty for fenceline's own runs
  std::string credit;
  Strings cautions;
  std::string browser;
  std::string device;  // random; it tells two equal phones apart

  bool is_browser() const { return harness == browser_harness; }
};

// One of the parts into which a selection of runs was split.
struct Shard {
  static constexpr int most = 100'000;
  int number = 1;  // from 1
  int of = 1;
  std::string selection;  // equal for equal selections
  bool is_valid() const { return 1 <= number && number <= of && of <= most; }
  bool operator==(const Shard&) const = default;
};

struct Results {
  MachineRecord machine;
  std::vector<RunRecord> runs;
  bool interrupted = false;  // some runs are missing
  std::optional<Shard> shard;
};

// "x86", "ARM" or "RISC-V"; any other architecture is its own family.
std::string family_of(std::string_view architecture);

std::string variant_words(std::string_view order, std::string_view fence);  // "relaxed, no fence"
std::string fence_words(std::string_view fence);                            // "no fence"
// "SB (relaxed, no fence)", or just the name for a test as written.
std::string variant_title(std::string_view test, std::string_view order, std::string_view fence);
// One word, for the logs of herdtools: "SB+relaxed+none".
std::string variant_identifier(std::string_view test, std::string_view order, std::string_view fence);

std::string thread_name(int thread);  // "P0" or "main"
std::uint64_t bad_dereferences(const RunRecord& run);
// Who makes the promise that a model stands for: "C++", or "the kernel's model".
std::string language_words(std::string_view model);

const Prediction* prediction_of(const std::vector<Prediction>& predictions, std::string_view model);
// Throws std::runtime_error if the sum does not fit 64 bits.
std::uint64_t add_counts(std::uint64_t a, std::uint64_t b);

}  // namespace fenceline
