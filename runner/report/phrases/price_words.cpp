#include "report/phrases/price_words.hpp"

#include <fmt/format.h>

#include "base/support/numbers.hpp"

namespace fenceline::report {

std::string nanoseconds_words(std::optional<double> ns) {
  return ns ? fmt::format("{:.{}f} ns", *ns, *ns < 9.95 ? 1 : 0) : "";
}

std::string price_words(const RunRecord& run) {
  Strings parts;
  if (run.shared_cost_ns) parts.push_back(nanoseconds_words(run.shared_cost_ns) + " shared");
  if (run.cost_ns) parts.push_back(nanoseconds_words(run.cost_ns) + " alone");
  return join(parts, ", ");
}

std::string counted_fences(const RunRecord& run) {
  if (!run.fences) return fence_words(run.fence);
  if (*run.fences == 0) return "no fence";
  return counted(*run.fences, run.fence == as_written_name ? "fence" : run.fence + " fence");
}

std::string price_sentences(const RunRecord& run) {
  Strings sentences;
  if (run.shared_cost_ns)
    sentences.push_back(
        fmt::format("With {}, a thread's code takes {} while all threads repeat theirs on the same variables.",
                    counted_fences(run), nanoseconds_words(run.shared_cost_ns)));
  if (run.cost_ns)
    sentences.push_back(
        fmt::format("On one core, with nothing shared, all threads' code takes {}.", nanoseconds_words(run.cost_ns)));
  return join(sentences, " ");
}

std::string price_change_words(const RunRecord& before, const RunRecord& after) {
  const bool is_shared = before.shared_cost_ns && after.shared_cost_ns;
  if (!is_shared && !(before.cost_ns && after.cost_ns)) return "";
  const auto side = [&](const RunRecord& run) {
    const bool names_fences = before.fences != after.fences || before.fence != after.fence;
    return nanoseconds_words(is_shared ? run.shared_cost_ns : run.cost_ns) +
           (names_fences ? " with " + counted_fences(run) : "");
  };
  return fmt::format(
      "{} goes from {} to {}.",
      is_shared ? "with the variables shared, a thread's code" : "on one core, with nothing shared, all threads' code",
      side(before), side(after));
}

}  // namespace fenceline::report
