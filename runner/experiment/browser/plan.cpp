#include "experiment/browser/plan.hpp"

#include "base/support/lookup.hpp"
#include "language/wasm/wasm_kernel.hpp"
#include "record/file/json_fields.hpp"

namespace fenceline::experiment {
namespace {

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
  for (const Forecast& forecast : variant.forecasts) {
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
  for (const hardware::PausePoint& point : pause_points_in(language::paused_form(test)))
    threads.push_back(point.thread);
  return threads;
}

}  // namespace

record::Json variant_plan(const OfferedVariant& variant, bool with_pauses) {
  const language::Test& test = variant.job.test;
  record::SavedRun record{variant.record};
  record.undefined = variant.forecasts[0].promise.prediction.undefined;
  const bool is_wide =
      std::ranges::any_of(test.locations, [](const language::Location& l) { return l.type.bits > 32; });
  return {{"record", record::to_json_value(record)},
          {"title", title_of(variant.job)},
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
          {"possibleStates", possible_states(variant.forecasts[0].promise)}};
}

int module_memory_pages() { return language::wasm_memory_pages; }

}  // namespace fenceline::experiment
