#include "app/web/browser/site.hpp"

#include <fmt/format.h>

#include <bit>

#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "base/support/lookup.hpp"
#include "base/support/resources.hpp"
#include "language/wasm/wasm_kernel.hpp"
#include "record/json_fields.hpp"
#include "report/report.hpp"

namespace fenceline::app {

Resources site_scripts();

namespace {

constexpr std::string_view plan_format = "fenceline-plan";
constexpr std::string_view board_file = "board.js";

// Values go as text, since a page's numbers have only 53 bits.
record::Json proposition_value(const language::Proposition& proposition) {
  constexpr std::array kinds{"all", "any", "not", "value", "same"};
  record::Json parts = record::Json::array();
  for (const language::Proposition& part : proposition.parts) parts.push_back(proposition_value(part));
  return {{"kind", kinds.at(static_cast<std::size_t>(proposition.kind))},
          {"observed", proposition.observed},
          {"value", std::to_string(proposition.value)},
          {"parts", parts}};
}

// With each cell, the thread that should start out with it: one that only reads it, if there is one.
record::Json cells_value(const language::Test& test) {
  record::Json cells = record::Json::array();
  for (int location = 0; location < count_of(test.locations); ++location) {
    int reader = 0;
    int best = 0;
    for (int thread = 0; thread < count_of(test.threads); ++thread) {
      const language::LocationUse use = language::location_use(test, test.threads[thread])[location];
      if (const int fit = 2 * use.read + !use.written; fit > best) std::tie(reader, best) = std::pair(thread, fit);
    }
    for (const language::Value initial : test.locations[location].initial)
      cells.push_back({{"initial", std::to_string(initial)}, {"reader", reader}});
  }
  return cells;
}

record::Json locations_value(const language::Test& test) {
  record::Json list = record::Json::array();
  for (int index = 0; index < count_of(test.locations); ++index) {
    const language::Location& location = test.locations[index];
    list.push_back({{"name", location.name},
                    {"address", std::to_string(language::address_of(language::LocationId(index)))},
                    {"stride", location.is_array ? location.type.bytes() : 0}});
  }
  return list;
}

record::Json observed_value(const language::Test& test) {
  record::Json list = record::Json::array();
  for (const language::Observed& observed : test.observed) {
    const language::IntType type = language::type_of(test, observed);
    list.push_back({{"name", language::name_of(test, observed)},
                    {"shown", observed.shown},
                    {"thread", observed.thread},
                    {"cell", observed.in_memory() ? int{cell_of(test, observed)} : -1},
                    {"bits", 8 * type.bytes()},
                    {"signed", type.is_signed}});
  }
  return list;
}

// A page with no server behind it must give verdicts too. It has no rules for them: it looks up what a zero means.
record::Json outlook_value(const OfferedVariant& variant, std::size_t architecture) {
  const experiment::Forecast& forecast = variant.forecasts[architecture];
  const auto zero = [&](std::uint64_t overlapped, std::uint64_t stuck) {
    record::RunRecord run{
        .iterations = 1, .stuck = stuck, .overlapped = overlapped, .predictions = forecast.predictions};
    record::judge(run, forecast.promise, forecast.processor, {});
    return record::Json{{"verdict", record::to_json_value(run.verdict)},
                        {"meaning", stuck > 0 ? "" : report::meaning_of(run)}};
  };
  return {{"model", forecast.processor.prediction.model},
          {"predictions", record::to_json_value(forecast.predictions)},
          {"together", zero(1, 0)},
          {"apart", zero(0, 0)},
          {"stuck", zero(1, 1)}};
}

// Null if the model cannot say.
record::Json possible_states(const record::Expectation& promise) {
  if (!record::is_exact(promise.prediction)) return nullptr;
  record::Json states = promise.states;
  if (promise.prediction.deadlock) states.push_back(record::outcome_of_kind(record::Outcome::Kind::stuck).state);
  if (promise.may_be_filtered) states.push_back(record::outcome_of_kind(record::Outcome::Kind::filtered).state);
  return states;
}

// The page learns its architecture only later, and an aim that suits the other costs it just a few batches.
record::Json timetables_value(const OfferedVariant& variant) {
  record::Json list = record::Json::array();
  for (const experiment::Forecast& forecast : variant.forecasts) {
    if (forecast.timetables.list.empty() || !forecast.timetables.list[0].is_wanted) continue;
    std::vector<int> pauses;
    for (const hardware::Timetable::Stop& stop : forecast.timetables.list[0].stops) pauses.push_back(stop.pause);
    list.push_back({{"pauses", pauses}, {"firstUsers", forecast.timetables.list[0].first_users}});
  }
  return list;
}

// The thread of each.
std::vector<int> pause_points_value(const language::Test& test) {
  std::vector<int> threads;
  for (const hardware::PausePoint& point : experiment::pause_points_in(language::paused_form(test)))
    threads.push_back(point.thread);
  return threads;
}

record::Json variant_value(const OfferedVariant& variant, bool with_pauses) {
  const language::Test& test = variant.job.test;
  record::RunRecord record = variant.record;

  record.undefined = variant.forecasts[0].promise.prediction.undefined;
  record::Json outlooks;
  for (std::size_t i = 0; i < browser_architectures.size(); ++i)
    outlooks[std::string(browser_architectures[i].name)] = outlook_value(variant, i);
  const bool is_wide =
      std::ranges::any_of(test.locations, [](const language::Location& l) { return l.type.bits > 32; });
  return {{"record", record::to_json_value(record)},
          {"title", experiment::title_of(variant.job)},
          {"summary", language::summary_of(test)},
          {"module", std::vector<unsigned char>(variant.module.begin(), variant.module.end())},
          {"threads", test.threads.size()},
          {"hasLoops", std::ranges::any_of(test.threads,
                                           [](const language::Thread& thread) { return language::has_loop(thread); })},
          {"cellSize", is_wide ? 8 : 4},
          {"cells", cells_value(test)},
          {"pausePoints", with_pauses ? pause_points_value(test) : std::vector<int>{}},
          {"timetables", timetables_value(variant)},
          {"observed", observed_value(test)},
          {"locations", locations_value(test)},
          {"mayFault", language::has_pointers(test) || !variant.forecasts[0].promise.fault.empty() ||
                           !variant.forecasts[1].processor.fault.empty()},
          {"filter", proposition_value(test.filter)},
          {"condition", proposition_value(test.condition)},
          {"forbiddenIf", test.quantifier != language::Quantifier::forall},
          {"possibleStates", possible_states(variant.forecasts[0].promise)},
          {"outlooks", outlooks}};
}

std::string plan_json(const Offer& offer, bool uploads) {
  record::Json variants = record::Json::array();
  record::Json left_out = record::Json::array();
  for (const OfferedVariant& variant : offer.variants) variants.push_back(variant_value(variant, offer.with_pauses));
  for (const LeftOut& variant : offer.left_out)
    left_out.push_back({{"title", variant.title}, {"reason", variant.reason}});
  return record::json_text({{"format", plan_format},
                            {"harness", record::browser_harness},
                            {"uploads", uploads},
                            {"pages", language::wasm_memory_pages},
                            {"seconds", offer.seconds},
                            {"iterations", record::to_json_value(offer.iterations)},
                            {"rarestUsefulOverlap", record::rarest_useful_overlap},
                            {"violation", report::browser_violation_words()},
                            {"variants", variants},
                            {"leftOut", left_out}},
                           -1);
}

}  // namespace

SiteFiles site_files(const Offer& offer, bool uploads) {
  SiteFiles files{{"plan.json", plan_json(offer, uploads)}, {"page.css", std::string(report::page_style())}};
  for (const Resource& file : site_scripts())
    if (file.name != board_file) files.emplace(file.name, file.text);
  return files;
}

void export_site(const Offer& offer, const fs::path& folder) {
  const SiteFiles files = site_files(offer, false);
  const bool is_ours = contains(read_if_there(folder / "plan.json"), plan_format);
  for (const auto& file : files)
    if (std::error_code ignored; !is_ours && fs::exists(folder / file.first, ignored))
      throw BadInput(fmt::format("--export would overwrite '{}'; name a new folder", (folder / file.first).string()));
  make_folder(folder);
  for (const auto& [name, text] : files) write_file(folder / name, text);
}

std::string_view board_script() {
  const Resources files = site_scripts();
  return find_named(files, board_file)->text;
}

}  // namespace fenceline::app
