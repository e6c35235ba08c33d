#include "record/record.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"

namespace fenceline::record {

Outcome::Kind outcome_kind_named(std::string_view state) {
  const auto found = std::ranges::find(outcome_kind_names, state);
  if (found == outcome_kind_names.end()) return Outcome::Kind::final_state;
  return static_cast<Outcome::Kind>(found - outcome_kind_names.begin());
}

Outcome outcome_of_kind(Outcome::Kind kind, std::uint64_t count) {
  return {.state = std::string(outcome_kind_names.at(static_cast<std::size_t>(kind))), .count = count, .kind = kind};
}

std::string name_with_file(std::string_view test, std::string_view file) {
  return file.empty() ? std::string(test) : fmt::format("{} in {}", test, printable(file));
}

Results with_namesakes_apart(Results results) {
  std::map<std::string, std::set<std::string>> files_by_name;
  for (const RunRecord& run : results.runs) files_by_name[run.test].insert(run.file);
  for (RunRecord& run : results.runs)
    if (files_by_name[run.test].size() > 1) run.test = name_with_file(run.test, run.file);
  return results;
}

std::string family_of(std::string_view architecture) {
  if (architecture.starts_with("x86")) return "x86";
  if (architecture == "riscv64") return "RISC-V";
  return architecture == "aarch64" ? "ARM" : std::string(architecture);
}

std::string fence_words(std::string_view fence) {
  if (fence == as_written_name) return "fences as written";
  return fmt::format("{} fence", fence == "none" ? "no" : fence);
}

std::string variant_words(std::string_view order, std::string_view fence) {
  if (order == as_written_name) return fence == as_written_name ? "as written" : fence_words(fence);
  return fmt::format("{}, {}", order, fence_words(fence));
}

std::string variant_title(std::string_view test, std::string_view order, std::string_view fence) {
  return order == as_written_name && fence == as_written_name
             ? std::string(test)
             : fmt::format("{} ({})", test, variant_words(order, fence));
}

std::string variant_identifier(std::string_view test, std::string_view order, std::string_view fence) {
  return order == as_written_name && fence == as_written_name ? std::string(test)
                                                              : fmt::format("{}+{}+{}", test, order, fence);
}

const Prediction* prediction_of(const std::vector<Prediction>& predictions, std::string_view model) {
  return find_first(predictions, [&](const Prediction& prediction) { return prediction.model == model; });
}

const Prediction* promise_of(const RunRecord& run) {
  // A file that does not name the promise has it last.
  if (run.promise.empty() && !run.predictions.empty()) return &run.predictions.back();
  return prediction_of(run.predictions, run.promise);
}

std::uint64_t add_counts(std::uint64_t a, std::uint64_t b) {
  if (a + b < a) throw OverLimit("the counts add up to more than 64 bits can hold");
  return a + b;
}

std::string thread_name(int thread) { return thread == main_thread ? "main" : fmt::format("P{}", thread); }

bool paused_counts_fit(const RunRecord& run) {
  const PausedCounts paused = run.paused.value_or(PausedCounts{});
  return paused.iterations <= run.iterations && paused.forbidden <= run.forbidden &&
         paused.forbidden <= paused.iterations &&
         run.forbidden - paused.forbidden <= run.iterations - paused.iterations;
}

std::uint64_t bad_dereferences(const RunRecord& run) {
  std::uint64_t count = 0;
  for (const Outcome& outcome : run.outcomes)
    count += outcome.kind >= Outcome::Kind::null_dereference ? outcome.count : 0;
  return count;
}

}  // namespace fenceline::record
