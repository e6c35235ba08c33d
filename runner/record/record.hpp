// What a run found. docs/results.md describes the same fields as they stand in a file.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/support/text.hpp"
#include "record/explanation.hpp"
#include "record/prediction.hpp"

namespace fenceline::record {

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
  bool only_with_pauses = false;
  std::string name;  // what it means, if the test says so

  bool is_final_state() const { return kind == Kind::final_state; }
};

constexpr std::array<std::string_view, 5> outcome_kind_names{"", "stuck", "filtered", "null dereference",
                                                             "wild dereference"};

Outcome::Kind outcome_kind_named(std::string_view state);
Outcome outcome_of_kind(Outcome::Kind kind, std::uint64_t count = 0);

// How the unfenced twin did under the settings that broke it, and how many iterations this variant ran under them.
struct Twin {
  std::string order;
  std::string fence;
  std::uint64_t iterations = 0;
  std::uint64_t forbidden = 0;
  std::uint64_t faced = 0;
};

// The part of a run's counts that had pauses or holds between the accesses.
struct PausedCounts {
  std::uint64_t iterations = 0;
  std::uint64_t forbidden = 0;
};

// A run names no more of the outcomes that it missed.
constexpr std::size_t most_missing_outcomes = 256;

// How a test presents itself. Each part may be missing.
struct Introduction {
  std::string title;     // "Store buffering"
  std::string question;  // "can both threads read 0?"
  Strings brief;         // each thread's code in a few words
};

// What a measured run and a saved one have in common.
struct RunRecord {
  std::string test;
  std::string order{as_written_name};
  std::string fence{as_written_name};
  std::string file;  // unless the test is the catalogue's
  Introduction introduction;
  std::optional<int> fences;  // how many the variant has
  std::string dialect;
  std::string fingerprint;  // equal for equal tests; a file calls it "program"
  std::string condition;
  std::string forbidden_outcome;
  std::string forbidden_name;  // what that means, if the test says so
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
  std::optional<PausedCounts> paused;
  double seconds = 0;
  std::optional<double> cost_ns;         // all threads' code once, on one core
  std::optional<double> shared_cost_ns;  // one thread's, while all go round on the same variables
  std::optional<Verdict> verdict;
  bool undefined = false;
  std::string race_on;  // a location, if a data race makes it so
  std::string model;    // of this processor
  std::string promise;  // the model that promises the test's behaviour
  std::string acquire_instruction;
  std::vector<Prediction> predictions;
  std::optional<Twin> twin;
  std::vector<Outcome> outcomes;
  std::optional<std::uint64_t> allowed_outcomes;  // by this processor's model, if its search could count them
  std::optional<std::uint64_t> reached_outcomes;  // of those
  Strings missing_outcomes;
  std::string source;
  std::string machine_code;
};

// A run as a file holds it, with words in place of the typed parts of a MeasuredRun.
struct SavedRun : RunRecord {
  std::string meaning;
  std::string best_setting;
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
  std::string doubt;  // the signs that disagree on whether it is emulated
  Strings cautions;   // sentences, as a file holds them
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

// The options that make two runs of one test differ. With neither a count nor a time, a run has the default budget.
struct Asked {
  std::optional<std::uint64_t> iterations;
  std::optional<double> seconds;
  std::string placement;
  std::vector<int> cpus;
  bool no_pauses = false;
};

struct Results {
  MachineRecord machine;
  std::vector<SavedRun> runs;
  bool interrupted = false;  // some runs are missing
  std::optional<Shard> shard;
  std::optional<Asked> asked;
};

// Adds its file to the name of each test that shares it with another file's.
Results with_namesakes_apart(Results results);
std::string name_with_file(std::string_view test, std::string_view file);

// "x86", "ARM" or "RISC-V"; any other architecture is its own family.
std::string family_of(std::string_view architecture);

std::string variant_words(std::string_view order, std::string_view fence);  // "relaxed, no fence"
std::string fence_words(std::string_view fence);                            // "no fence"
// "SB (relaxed, no fence)", or just the name for a test as written.
std::string variant_title(std::string_view test, std::string_view order, std::string_view fence);
// One word, for the logs of herdtools: "SB+relaxed+none".
std::string variant_identifier(std::string_view test, std::string_view order, std::string_view fence);

std::string thread_name(int thread);  // "P0" or "main"
bool paused_counts_fit(const RunRecord& run);
std::uint64_t bad_dereferences(const RunRecord& run);

const Prediction* prediction_of(const std::vector<Prediction>& predictions, std::string_view model);
// Null if no model was asked.
const Prediction* promise_of(const RunRecord& run);
// Throws BadInput if the sum does not fit 64 bits.
std::uint64_t add_counts(std::uint64_t a, std::uint64_t b);

}  // namespace fenceline::record
