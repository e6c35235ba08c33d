// `compare` on a terminal: the differences first, then machines across.
#include <fmt/format.h>

#include "report/report.hpp"
#include "report/wording.hpp"
#include "support/lookup.hpp"

namespace fenceline {
namespace {

constexpr std::size_t most_differences = 12;
constexpr std::size_t machines_across = 4;

std::string differences_text(const Comparison& comparison, const Style& style) {
  const Strings& differences = comparison.differences;
  if (comparison.machines.size() < 2) return "";
  if (differences.empty())
    return style.paragraph("No differences: no test failed on one of these machines and held on another.") + "\n";
  std::string text = style.paint("Differences", Tone::bold) + "\n";
  for (std::size_t i = 0; i < std::min(differences.size(), most_differences); ++i)
    text += "- " + style.paragraph(differences[i], "  ").substr(2);
  if (differences.size() > most_differences)
    text += fmt::format("- and {} more, which --format markdown lists\n", differences.size() - most_differences);
  return text + "\n";
}

std::string allowed_by(const ComparedRow& row) {
  Strings models;
  for (const Prediction& prediction : row.predictions)
    if (prediction.allowed != false || prediction.undefined)
      models.push_back(prediction.model + (prediction.allowed ? "" : "?"));
  if (row.predictions.empty()) return "unknown";
  return models.empty() ? "none" : join(models, " ");
}

std::string block(const Comparison& comparison, std::size_t first, const Style& style) {
  const std::size_t end = std::min(first + machines_across, comparison.machines.size());
  std::vector<TableRow> rows{{{"test", Tone::dim}}};
  for (std::size_t i = first; i < end; ++i) rows[0].push_back({comparison.machines[i].label, Tone::dim});
  rows[0].push_back({"allowed by", Tone::dim});
  for (const ComparedRow& row : comparison.rows) {
    TableRow& cells =
        rows.emplace_back(TableRow{{variant_title(row.test, row.order, row.fence) + (row.by_name_only ? " ~" : "")}});
    for (std::size_t i = first; i < end; ++i) {
      const std::optional<ComparedCell>& cell = row.cells[i];
      cells.push_back({compared_cell_words(cell), cell && cell->total.forbidden > 0 ? Tone::red : Tone::plain});
    }
    cells.push_back({allowed_by(row)});
  }
  return lay_out_table(rows, style, "") + "\n";
}

}  // namespace

std::string comparison_table(const Comparison& comparison, const Style& style) {
  std::string text = differences_text(comparison, style);
  for (std::size_t first = 0; first < comparison.machines.size(); first += machines_across)
    text += block(comparison, first, style);
  text += style.paragraph(comparison_key);
  for (const std::string& doubt : doubts_of(comparison)) text += style.paragraph("? " + doubt);
  if (std::ranges::any_of(comparison.rows, [](const ComparedRow& row) { return row.by_name_only; }))
    text +=
        style.paragraph("~ marks tests from different harnesses or architectures, matched by name and condition only.");
  // Machines from one source share most of their notes, which need saying only once.
  Strings said;
  for (ComparedMachine machine : comparison.machines) {
    if (has(said, machine.record.credit)) machine.record.credit = "The same source.";
    std::erase_if(machine.record.cautions, [&](const std::string& caution) { return has(said, caution); });
    if (!machine.record.credit.empty()) said.push_back(machine.record.credit);
    said.insert(said.end(), machine.record.cautions.begin(), machine.record.cautions.end());
    if (const std::string words = provenance_words(machine.record); !words.empty())
      text += "- " + style.paragraph(fmt::format("{}: {}", machine.label, words), "  ").substr(2);
  }
  return text;
}

}  // namespace fenceline
