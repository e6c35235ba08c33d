#include "app/web/browser/site.hpp"

#include <fmt/format.h>

#include <bit>

#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "base/support/lookup.hpp"
#include "base/support/resources.hpp"
#include "experiment/browser/plan.hpp"
#include "record/file/json_fields.hpp"
#include "report/page/page.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::app {

Resources site_scripts();

namespace {

constexpr std::string_view plan_format = "fenceline-plan";
constexpr std::string_view board_file = "board.js";

// A page with no server behind it must give verdicts too. It has no rules for them: it looks up what a zero means.
record::Json outlook_value(const experiment::OfferedVariant& variant, std::size_t architecture) {
  const experiment::Forecast& forecast = variant.forecasts[architecture];
  const auto zero = [&](std::uint64_t overlapped, std::uint64_t stuck) {
    record::RunRecord run{
        .iterations = 1, .stuck = stuck, .overlapped = overlapped, .predictions = forecast.predictions};
    const record::Judgement grounds = record::judge(run, forecast.promise, forecast.processor, {});
    return record::Json{{"verdict", record::to_json_value(run.verdict)},
                        {"meaning", stuck > 0 ? "" : report::meaning_of(grounds)}};
  };
  return {{"model", forecast.processor.prediction.model},
          {"predictions", record::to_json_value(forecast.predictions)},
          {"together", zero(1, 0)},
          {"apart", zero(0, 0)},
          {"stuck", zero(1, 1)}};
}

std::string plan_json(const experiment::Offer& offer, bool uploads) {
  record::Json variants = record::Json::array();
  record::Json left_out = record::Json::array();
  for (const experiment::OfferedVariant& variant : offer.variants) {
    record::Json& plan = variants.emplace_back(variant_plan(variant, offer.with_pauses));
    for (std::size_t i = 0; i < experiment::browser_architectures.size(); ++i)
      plan["outlooks"][std::string(experiment::browser_architectures[i].name)] = outlook_value(variant, i);
  }
  for (const experiment::LeftOut& variant : offer.left_out)
    left_out.push_back({{"title", variant.title}, {"reason", variant.reason}});
  return record::json_text({{"format", plan_format},
                            {"harness", record::browser_harness},
                            {"uploads", uploads},
                            {"pages", experiment::module_memory_pages()},
                            {"seconds", offer.seconds},
                            {"iterations", record::to_json_value(offer.iterations)},
                            {"rarestUsefulOverlap", record::rarest_useful_overlap},
                            {"violation", report::browser_violation_words()},
                            {"verdictWords", report::verdict_words_by_name()},
                            {"variants", variants},
                            {"leftOut", left_out}},
                           -1);
}

}  // namespace

SiteFiles site_files(const experiment::Offer& offer, bool uploads) {
  SiteFiles files{{"plan.json", plan_json(offer, uploads)}, {"page.css", std::string(report::page_style())}};
  for (const Resource& file : site_scripts())
    if (file.name != board_file) files.emplace(file.name, file.text);
  return files;
}

void export_site(const experiment::Offer& offer, const fs::path& folder) {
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
