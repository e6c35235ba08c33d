// The lines that end a run: what was learned.
#include <fmt/format.h>

#include <functional>

#include "base/support/lookup.hpp"
#include "record/verdict.hpp"
#include "report/phrases/reach.hpp"
#include "report/phrases/wording.hpp"

namespace fenceline::report {
namespace {

using RunTest = std::function<bool(const RunRecord&)>;

constexpr std::size_t most_named = 8;

std::string few(Strings names) {
  if (names.size() > most_named) {
    const std::size_t more = names.size() - most_named + 1;
    names.resize(most_named - 1);
    names.push_back(fmt::format("{} more", more));
  }
  return join_in_words(names);
}

std::string tests_where(const Results& results, const RunTest& test) {
  Strings names;
  for (const RunRecord& run : results.runs)
    if (test(run)) add_once(names, run.test);
  return few(names);
}

std::string variants_where(const Results& results, const RunTest& test) {
  Strings names;
  for (const RunRecord& run : results.runs)
    if (test(run)) add_once(names, variant_title(run.test, run.order, run.fence));
  return few(names);
}

std::optional<bool> allowed_by(const RunRecord& run, std::string_view model) {
  const Prediction* prediction = prediction_of(run.predictions, model);
  return prediction ? prediction->allowed : std::nullopt;
}

// The orders and fences that are enough by themselves: those whose whole row, or whole column, is guaranteed.
std::string cures(const Grid& grid) {
  const auto holds = [&](const std::string& order, const std::string& fence) {
    const RunRecord* run = grid.at(order, fence);
    return run && run->verdict == Verdict::guaranteed;
  };
  Strings found;
  const std::string* order = find_first(grid.orders, [&](const std::string& o) {
    return std::ranges::all_of(grid.fences, [&](const std::string& f) { return holds(o, f); });
  });
  const std::string* fence = find_first(grid.fences, [&](const std::string& f) {
    return std::ranges::all_of(grid.orders, [&](const std::string& o) { return holds(o, f); });
  });
  if (order) found.push_back(fmt::format("{} order", *order));
  if (fence) found.push_back(fmt::format("{} fences", *fence));
  return join_in_words(found, "or");
}

void add_cures(const Results& results, Strings& lines) {
  std::vector<std::pair<std::string, Strings>> tests_by_cure;
  for (const Grid& grid : grids_of(results)) {
    const std::string cure = cures(grid);
    if (cure.empty() ||
        std::ranges::all_of(grid.runs, [](const RunRecord* run) { return run->verdict == Verdict::guaranteed; }))
      continue;
    auto* known = find_first(tests_by_cure, [&](const auto& entry) { return entry.first == cure; });
    add_once((known ? *known : tests_by_cure.emplace_back(cure, Strings{})).second, grid.runs[0]->test);
  }
  for (const auto& [cure, tests] : tests_by_cure)
    lines.push_back(fmt::format("Safe everywhere with {}: {}.", cure, few(tests)));
}

}  // namespace

Strings findings(const Results& results) {
  Strings lines;
  const auto add = [&](std::string_view lead, const std::string& names) {
    if (!names.empty()) lines.push_back(fmt::format("{}: {}.", lead, names));
  };
  if (results.machine.emulated)
    lines.emplace_back("This run was EMULATED: it shows the host's reorderings, not those of the architecture.");
  if (results.interrupted) lines.emplace_back("The run was interrupted; these are the results so far.");
  add("MODEL VIOLATED, a fault in the processor, the compiler or fenceline",
      variants_where(results, [](const RunRecord& r) { return r.verdict == Verdict::model_violated; }));
  add("Got stuck", tests_where(results, [](const RunRecord& r) { return r.stuck > 0; }));
  add("Followed a null or wild pointer",
      tests_where(results, [](const RunRecord& r) { return bad_dereferences(r) > 0; }));
  add("Can deadlock, though it did not here",
      variants_where(results, [](const RunRecord& r) { return has_deadlock_in_model(r) && r.stuck == 0; }));
  add("Broken here by reordering",
      tests_where(results, [](const RunRecord& r) { return r.forbidden > 0 && allowed_by(r, "sc") == false; }));
  add("Wrong even with no reordering, so no fence can help",
      tests_where(results, [](const RunRecord& r) { return r.forbidden > 0 && allowed_by(r, "sc") == true; }));
  add("Failed only with pauses between the accesses", variants_where(results, came_only_with_pauses));
  add("Not safe, because of a data race or other undefined behaviour",
      tests_where(results, [](const RunRecord& r) { return r.undefined && r.forbidden == 0; }));
  add_cures(results, lines);
  const auto hidden = [](const RunRecord& r) { return r.verdict == Verdict::hidden_by_cpu && !can_deadlock(r); };
  const auto open_on_arm = [](const RunRecord& r) { return r.model == "tso" && allowed_by(r, "armv8") == true; };
  add("Passed here, but can break on ARM",
      variants_where(results, [&](const RunRecord& r) { return hidden(r) && open_on_arm(r); }));
  add("Passed here, but the language does not promise it",
      variants_where(results, [&](const RunRecord& r) { return hidden(r) && !open_on_arm(r); }));
  add("Failed here, but would pass on x86", variants_where(results, [](const RunRecord& r) {
        return r.forbidden > 0 && r.model != "tso" && allowed_by(r, "tso") == false;
      }));
  add("Allowed here but not seen; a longer --time may show it",
      variants_where(results, [](const RunRecord& r) { return r.verdict == Verdict::not_seen; }));
  add("Zeros that prove nothing", tests_where(results, [](const RunRecord& r) {
        return r.verdict == Verdict::inconclusive && !open_question(r) && !can_deadlock(r) && bad_dereferences(r) == 0;
      }));
  for (const RunRecord& run : results.runs)
    if (const Prediction* open = open_question(run))
      lines.push_back(fmt::format("{} under {}: {}.", variant_title(run.test, run.order, run.fence), open->model,
                                  doubt_words(*open)));
  return lines;
}

}  // namespace fenceline::report
