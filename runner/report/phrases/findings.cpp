// The lines that end a run: what was learned.
#include <fmt/format.h>

#include <cctype>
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
  const std::string* order = find_first(grid.orders, [&](const std::string& o) {
    return std::ranges::all_of(grid.fences, [&](const std::string& f) { return holds(o, f); });
  });
  const std::string* fence = find_first(grid.fences, [&](const std::string& f) {
    return std::ranges::all_of(grid.orders, [&](const std::string& o) { return holds(o, f); });
  });
  if (order && fence) return fmt::format("{} order or {}fences", *order, *order == *fence ? "" : *fence + " ");
  if (order) return *order + " order";
  return fence ? *fence + " fences" : "";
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
  Strings clauses;
  for (const auto& [cure, tests] : tests_by_cure) clauses.push_back(fmt::format("{} with {}", few(tests), cure));
  if (!clauses.empty()) lines.push_back(fmt::format("Safe on every processor: {}.", join(clauses, "; ")));
}

bool is_broken_by_reordering(const RunRecord& run) { return run.forbidden > 0 && allowed_by(run, "sc") == false; }

// That is the only reordering that x86 has, unless a store streams.
bool is_broken_by_store_buffer(const RunRecord& run) {
  const std::string source = lower_case(run.source);
  return is_broken_by_reordering(run) && run.model == "tso" && allowed_by(run, "tso") == true &&
         !contains(source, "_mm_stream") && !contains(source, "movnt");
}

// For the first test that ran both with no fence and, in the same order, with full ones.
void add_price(const Results& results, Strings& lines) {
  for (const Grid& grid : grids_of(results)) {
    const RunRecord* bare = grid.at(grid.orders[0], "none");
    const RunRecord* fenced = grid.at(grid.orders[0], "seq_cst");
    const std::string change = bare && fenced && fenced->fences != 0 ? price_change_words(*bare, *fenced) : "";
    if (!change.empty()) return lines.push_back(fmt::format("The price in {}: {}", bare->test, change));
  }
}

// What names this variant on a command line. Empty where that would take quoting.
std::string arguments_for(const RunRecord& run) {
  std::string words = run.file.empty() ? run.test : run.file;
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("+-./_").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (words.starts_with('-') || !std::ranges::all_of(words, is_plain)) return "";
  const bool is_catalogues = run.file.empty();
  if (run.order != as_written_name && !(is_catalogues && run.order == "relaxed")) words += " --order " + run.order;
  if (run.fence != as_written_name && !(is_catalogues && run.fence == "none" && !contains(run.test, "fence")))
    words += " --fence " + run.fence;
  return words;
}

}  // namespace

Strings findings(const Results& results, bool with_details) {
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
  if (const std::string broken = tests_where(results, is_broken_by_store_buffer); !broken.empty())
    lines.push_back(fmt::format("This processor lets a read go ahead of an earlier write. That breaks {}.", broken));
  add("Broken here by reordering", tests_where(results, [](const RunRecord& r) {
        return is_broken_by_reordering(r) && !is_broken_by_store_buffer(r);
      }));
  add("Wrong even with no reordering, so no fence can help",
      tests_where(results, [](const RunRecord& r) { return r.forbidden > 0 && allowed_by(r, "sc") == true; }));
  if (with_details) add("Failed only with pauses between the accesses", variants_where(results, came_only_with_pauses));
  add("Not safe, because of a data race or other undefined behaviour",
      tests_where(results, [](const RunRecord& r) { return r.undefined && r.forbidden == 0; }));
  const auto hidden = [](const RunRecord& r) { return r.verdict == Verdict::hidden_by_cpu && !can_deadlock(r); };
  const auto open_on_arm = [](const RunRecord& r) { return r.model == "tso" && allowed_by(r, "armv8") == true; };
  add("Passed here, but ARM reorders more and can break",
      variants_where(results, [&](const RunRecord& r) { return hidden(r) && open_on_arm(r); }));
  add("Passed here, but the language does not promise it",
      variants_where(results, [&](const RunRecord& r) { return hidden(r) && !open_on_arm(r); }));
  add_cures(results, lines);
  add_price(results, lines);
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
      lines.push_back(fmt::format("{} {}: {}.", variant_title(run.test, run.order, run.fence), model_scope(open->model),
                                  doubt_words(*open)));
  return lines;
}

Strings reading_notes(const Results& results) {
  Strings notes;
  const auto* guaranteed =
      find_first(results.runs, [](const RunRecord& run) { return run.verdict == Verdict::guaranteed; });
  if (guaranteed) notes.emplace_back("\"Guaranteed\" is proved: every execution that the rules allow was checked.");
  if (std::ranges::any_of(results.runs, [](const RunRecord& run) { return run.forbidden > 0; }))
    notes.emplace_back("fenceline lines the threads up to provoke failures. Real ones are rarer.");
  return notes;
}

std::string next_steps(const Results& results, bool offers_details) {
  Strings steps;
  const RunRecord* shown =
      find_first(results.runs, [](const RunRecord& run) { return run.forbidden > 0 || can_deadlock(run); });
  if (!shown) shown = find_first(results.runs, [](const RunRecord& run) { return run.verdict != Verdict::guaranteed; });
  if (!shown && !results.runs.empty()) shown = results.runs.data();
  if (const std::string test = shown ? arguments_for(*shown) : ""; !test.empty()) {
    steps.push_back("fenceline explain " + test);
    if (is_broken_by_reordering(*shown) && shown->dialect == "C") steps.push_back("fenceline fix " + test);
  }
  if (offers_details) steps.emplace_back("add --details");
  return steps.empty() ? "" : fmt::format("Next: {}.", join_in_words(steps, "or"));
}

}  // namespace fenceline::report
