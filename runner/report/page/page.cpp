#include "report/page/page.hpp"

#include "base/support/lookup.hpp"
#include "base/support/resources.hpp"
#include "report/export/comparison_json.hpp"
#include "report/export/formats.hpp"
#include "report/phrases/comparison_wording.hpp"

namespace fenceline::report {

Resources page_files();

namespace {

std::string_view page_file(std::string_view name) {
  const Resources files = page_files();
  return find_named(files, name)->text;
}

// The page draws columns, and needs only the counts of the machines within them.
Json counts_value(const std::optional<ComparedCell>& cell) {
  if (!cell) return nullptr;
  const RunRecord& run = cell->total;
  return {{"forbidden", run.forbidden}, {"iterations", run.iterations}, {"verdict", to_json_value(run.verdict)}};
}

Json pictured_cell_value(const std::optional<ComparedCell>& cell) {
  Json value = cell_value(cell);
  if (!cell) return value;
  value["words"] = {{"question", question_words(cell->total)},
                    {"verdict", verdict_label(cell->total)},
                    {"price", price_sentences(cell->total)}};
  if (cell->total.explanation && !cell->total.explanation->nodes.empty())
    value["explanation"]["svg"] = execution_svg(*cell->total.explanation);
  return value;
}

}  // namespace

std::string page_data(const Comparison& comparison, const Strings& findings) {
  Json data = comparison_value(comparison, counts_value);
  data["findings"] = findings;
  data["verdict_words"] = verdict_words_by_name();
  for (const std::string& note : like_for_like(comparison)) data["findings"].push_back(note);
  for (std::size_t i = 0; i < comparison.rows.size(); ++i)
    for (std::size_t column = 0; column < comparison.columns.size(); ++column) {
      Json cell = pictured_cell_value(comparison.rows[i].folded[column]);
      if (const Spread spread = spread_of(comparison.rows[i], comparison.columns[column]);
          spread.ran > 1 && spread.failed > 0)
        cell["median"] = {{"forbidden", spread.median_forbidden},
                          {"iterations", spread.median_iterations},
                          {"failed", spread.failed},
                          {"ran", spread.ran}};
      data["rows"][i]["folded"].push_back(std::move(cell));
    }
  return json_text(data, -1);
}

std::string_view page_style() { return page_file("page.css"); }

std::string comparison_html(const Comparison& comparison, const Strings& findings, std::string_view last_script) {
  std::string scripts;
  for (const char* name : {"dom.js", "witness.js", "detail.js", "overview.js"}) scripts += page_file(name);
  scripts += last_script;
  const std::string page =
      replace_all(replace_all(std::string(page_file("page.html")), "/*STYLE*/", page_style()), "/*SCRIPT*/", scripts);
  // Last, so that nothing in users' text is taken for a marker; and with no '<', it cannot end its element.
  return replace_all(page, "/*DATA*/", replace_all(page_data(comparison, findings), "<", "\\u003c"));
}

}  // namespace fenceline::report
