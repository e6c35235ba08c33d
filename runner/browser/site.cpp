#include "browser/site.hpp"

#include <fmt/format.h>

#include <bit>

#include "browser/wasm_kernel.hpp"
#include "report/report.hpp"
#include "results/json_fields.hpp"
#include "support/files.hpp"
#include "support/lookup.hpp"
#include "support/resources.hpp"

namespace fenceline {

Resources site_scripts();

namespace {

constexpr std::string_view plan_format = "fenceline-plan";
constexpr std::string_view board_file = "board.js";

// Values go as text, since a page's numbers have only 53 bits.
Json proposition_value(const Proposition& proposition) {
  constexpr std::array kinds{"all", "any", "not", "value", "same"};
  Json parts = Json::array();
  for (const Proposition& part : proposition.parts) parts.push_back(proposition_value(part));
  return {{"kind", kinds.at(static_cast<std::size_t>(proposition.kind))},
          {"observed", proposition.observed},
          {"value", std::to_string(proposition.value)},
          {"parts", parts}};
}

// With each cell, the thread that should start out with it: one that only reads it, if there is one.
Json cells_value(const Program& program) {
  Json cells = Json::array();
  for (int location = 0; location < count_of(program.locations); ++location) {
    int reader = 0;
    int best = 0;
    for (int thread = 0; thread < count_of(program.threads); ++thread) {
      const LocationUse use = location_use(program, program.threads[thread])[location];
      if (const int fit = 2 * use.read + !use.written; fit > best) std::tie(reader, best) = std::pair(thread, fit);
    }
    for (const Value initial : program.locations[location].initial)
      cells.push_back({{"initial", std::to_string(initial)}, {"reader", reader}});
  }
  return cells;
}

Json locations_value(const Program& program) {
  Json list = Json::array();
  for (int index = 0; index < count_of(program.locations); ++index) {
    const Location& location = program.locations[index];
    list.push_back({{"name", location.name},
                    {"address", std::to_string(address_of(index))},
                    {"stride", location.is_array ? location.type.bytes() : 0}});
  }
  return list;
}

Json observed_value(const Program& program) {
  Json list = Json::array();
  for (const Observed& observed : program.observed) {
    const IntType type = type_of(program, observed);
    list.push_back({{"name", name_of(program, observed)},
                    {"shown", observed.shown},
                    {"thread", observed.thread},
                    {"cell", observed.in_memory() ? first_cell(program, observed.index) + observed.element : -1},
                    {"bits", 8 * type.bytes()},
                    {"signed", type.is_signed}});
  }
  return list;
}

// A page with no server behind it must give verdicts too. It has no rules for them: it looks up what a zero means.
Json outlook_value(const OfferedVariant& variant, std::size_t architecture) {
  const Forecast& forecast = variant.forecasts[architecture];
  const auto zero = [&](std::uint64_t overlapped, std::uint64_t stuck) {
    RunRecord run{.iterations = 1, .stuck = stuck, .overlapped = overlapped, .predictions = forecast.predictions};
    judge(run, forecast.promise, forecast.processor, {});
    return Json{{"verdict", to_json_value(run.verdict)}, {"meaning", stuck > 0 ? "" : run.meaning}};
  };
  return {{"model", forecast.processor.prediction.model},
          {"predictions", to_json_value(forecast.predictions)},
          {"together", zero(1, 0)},
          {"apart", zero(0, 0)},
          {"stuck", zero(1, 1)}};
}

// Null if the model cannot say.
Json possible_states(const Expectation& promise) {
  if (!is_exact(promise.prediction)) return nullptr;
  Json states = promise.states;
  if (promise.prediction.deadlock) states.push_back(outcome_of_kind(Outcome::Kind::stuck).state);
  if (promise.may_be_filtered) states.push_back(outcome_of_kind(Outcome::Kind::filtered).state);
  return states;
}

Json variant_value(const OfferedVariant& variant) {
  const Program& program = variant.job.program;
  RunRecord record = variant.record;
  record.explanation.reset();
  record.undefined = variant.forecasts[0].promise.prediction.undefined;
  Json outlooks;
  for (std::size_t i = 0; i < browser_architectures.size(); ++i)
    outlooks[std::string(browser_architectures[i].name)] = outlook_value(variant, i);
  const bool is_wide = std::ranges::any_of(program.locations, [](const Location& l) { return l.type.bits > 32; });
  return {{"record", to_json_value(record)},
          {"title", title_of(variant.job)},
          {"summary", summary_of(program)},
          {"module", std::vector<unsigned char>(variant.module.begin(), variant.module.end())},
          {"threads", program.threads.size()},
          {"hasLoops", std::ranges::any_of(program.threads, [](const Thread& thread) { return has_loop(thread); })},
          {"cellSize", is_wide ? 8 : 4},
          {"cells", cells_value(program)},
          {"observed", observed_value(program)},
          {"locations", locations_value(program)},
          {"mayFault", has_pointers(program) || !variant.forecasts[0].promise.fault.empty() ||
                           !variant.forecasts[1].processor.fault.empty()},
          {"filter", proposition_value(program.filter)},
          {"condition", proposition_value(program.condition)},
          {"forbiddenIf", program.quantifier != Quantifier::forall},
          {"possibleStates", possible_states(variant.forecasts[0].promise)},
          {"outlooks", outlooks}};
}

std::string plan_json(const Offer& offer, bool uploads) {
  Json variants = Json::array();
  Json left_out = Json::array();
  for (const OfferedVariant& variant : offer.variants) variants.push_back(variant_value(variant));
  for (const LeftOut& variant : offer.left_out)
    left_out.push_back({{"title", variant.title}, {"reason", variant.reason}});
  return json_text({{"format", plan_format},
                    {"harness", browser_harness},
                    {"uploads", uploads},
                    {"pages", wasm_memory_pages},
                    {"seconds", offer.seconds},
                    {"iterations", to_json_value(offer.iterations)},
                    {"rarestUsefulOverlap", rarest_useful_overlap},
                    {"variants", variants},
                    {"leftOut", left_out}},
                   -1);
}

}  // namespace

SiteFiles site_files(const Offer& offer, bool uploads) {
  SiteFiles files{{"plan.json", plan_json(offer, uploads)}, {"page.css", std::string(page_style())}};
  for (const Resource& file : site_scripts())
    if (file.name != board_file) files.emplace(file.name, file.text);
  return files;
}

void export_site(const Offer& offer, const fs::path& folder) {
  const SiteFiles files = site_files(offer, false);
  const bool is_ours = contains(read_if_there(folder / "plan.json"), plan_format);
  for (const auto& file : files)
    if (std::error_code ignored; !is_ours && fs::exists(folder / file.first, ignored))
      throw std::runtime_error(
          fmt::format("--export would overwrite '{}'; name a new folder", (folder / file.first).string()));
  make_folder(folder);
  for (const auto& [name, text] : files) write_file(folder / name, text);
}

std::string_view board_script() {
  const Resources files = site_scripts();
  return find_named(files, board_file)->text;
}

}  // namespace fenceline
