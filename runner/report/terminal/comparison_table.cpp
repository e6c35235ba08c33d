// `compare` on a terminal: the differences first, then a grid for each test, then a list of those that have one
// variant.
#include <fmt/format.h>

#include <map>
#include <span>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "report/phrases/comparison_wording.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::report {
namespace {

constexpr std::size_t most_differences = 12;
constexpr std::size_t columns_across = 2;
constexpr std::size_t longest_tag = 16;
constexpr const char* prediction_tag = "ARM, predicted";

using Rows = std::vector<const ComparedRow*>;

std::string differences_text(const Comparison& comparison, const Style& style) {
  const Strings differences = differences_of(comparison);
  if (comparison.columns.size() < 2) return "";
  if (differences.empty())
    return style.paragraph("No differences: no test failed on one of these machines and held on another.") + "\n";
  std::string text = style.paint("Differences", Tone::bold) + "\n";
  for (std::size_t i = 0; i < std::min(differences.size(), most_differences); ++i)
    text += style.item("- ", differences[i]);
  if (differences.size() > most_differences)
    text += fmt::format("- and {} more, which --format markdown lists\n", differences.size() - most_differences);
  return text + "\n";
}

std::string allowed_by(const ComparedRow& row) {
  Strings models;
  for (const Prediction& prediction : row.predictions)
    if (prediction.allowed != false || prediction.undefined)
      models.push_back(model_title(prediction.model) + (prediction.allowed ? "" : "?"));
  if (row.predictions.empty()) return "unknown";
  return models.empty() ? "none" : join(models, ", ");
}

// A column's label if that is short, or else its family; the key under the tables has the rest.
Strings short_tags(const Comparison& comparison) {
  Strings tags;
  for (const ComparedColumn& column : comparison.columns) {
    const MachineRecord& machine = comparison.machines[column.machines[0]].record;
    const std::string family = machine.emulated ? "EMULATED" : column.family.substr(0, longest_tag - 4);
    tags.push_back(display_width(column.label) <= longest_tag ? column.label : (family.empty() ? "machine" : family));
  }
  const Strings plain = tags;
  for (std::size_t i = 0; i < tags.size(); ++i)
    if (std::ranges::count(plain, plain[i]) > 1) tags[i] += fmt::format(" #{}", i + 1);
  return tags;
}

TableCell measured_cell(const Comparison& comparison, const ComparedRow* row, std::size_t column) {
  if (!row || !row->folded[column]) return {"-", Tone::dim};
  const RunRecord& run = row->folded[column]->total;
  std::string words = compared_cell_words(comparison, *row, column);
  if (run.forbidden > 0 && words == count_words(run))
    words = fmt::format("{} of {}", percentage(run.forbidden, run.iterations),
                        abbreviated(static_cast<double>(run.iterations)));
  return {words + (row->by_name_only && column > 0 ? " ~" : ""), tone_of(run)};
}

// A line for each column that ran any of these variants, and one for the predictions.
std::vector<TableRow> lines_of_order(const Comparison& comparison, const Rows& variants, const Strings& tags) {
  std::vector<TableRow> lines;
  for (std::size_t column = 0; column < tags.size(); ++column) {
    if (std::ranges::none_of(variants, [&](const ComparedRow* row) { return row && row->folded[column]; })) continue;
    TableRow& line = lines.emplace_back(TableRow{{}, {tags[column]}});
    for (const ComparedRow* row : variants) line.push_back(measured_cell(comparison, row, column));
  }
  TableRow predicted{{}, {prediction_tag, Tone::dim}};
  bool predicts = false;
  for (const ComparedRow* row : variants) {
    predicted.push_back({row ? predicted_cell_words(comparison, *row) : "", Tone::dim});
    predicts |= !predicted.back().text.empty();
  }
  if (predicts) lines.push_back(predicted);
  return lines;
}

std::string grid_text(const Comparison& comparison, const Rows& rows, const Strings& tags, const Style& style) {
  Strings orders;
  Strings fences;
  for (const ComparedRow* row : rows) {
    add_once(orders, row->order);
    add_once(fences, row->fence);
  }
  std::string text = style.paint(rows[0]->test, Tone::bold) + "\n";
  for (std::size_t first = 0; first < fences.size(); first += fences_across) {
    const auto shown = std::span(fences).subspan(first, std::min(fences_across, fences.size() - first));
    std::vector<TableRow> table{{{"order", Tone::dim}, {}}};
    for (const std::string& fence : shown) table[0].push_back({fence_words(fence), Tone::dim});
    for (const std::string& order : orders) {
      Rows variants;
      for (const std::string& fence : shown) {
        const auto* found =
            find_first(rows, [&](const ComparedRow* row) { return row->order == order && row->fence == fence; });
        variants.push_back(found ? *found : nullptr);
      }
      std::vector<TableRow> lines = lines_of_order(comparison, variants, tags);
      if (!lines.empty()) lines[0][0].text = order;
      table.insert(table.end(), lines.begin(), lines.end());
    }
    text += lay_out_table(table, style, "");
  }
  return text + "\n";
}

std::string list_text(const Comparison& comparison, const Rows& rows, const Strings& tags, const Style& style) {
  std::string text;
  for (std::size_t first = 0; first < tags.size() && !rows.empty(); first += columns_across) {
    const std::size_t end = std::min(first + columns_across, tags.size());
    std::vector<TableRow> table{{{"test", Tone::dim}}};
    for (std::size_t i = first; i < end; ++i) table[0].push_back({tags[i], Tone::dim});
    table[0].push_back({"allowed by", Tone::dim});
    for (const ComparedRow* row : rows) {
      TableRow& cells = table.emplace_back(TableRow{{variant_title(row->test, row->order, row->fence)}});
      for (std::size_t i = first; i < end; ++i) cells.push_back(measured_cell(comparison, row, i));
      const std::string predicted = predicted_cell_words(comparison, *row);
      cells.push_back({allowed_by(*row) + (predicted.empty() ? "" : "\n" + predicted)});
    }
    text += lay_out_table(table, style, "") + "\n";
  }
  return text;
}

std::string machines_text(const Comparison& comparison, const Strings& tags, const Style& style) {
  std::string text;
  for (std::size_t i = 0; i < tags.size(); ++i) {
    Strings labels;
    Strings notes;
    for (const std::size_t machine : comparison.columns[i].machines) {
      labels.push_back(comparison.machines[machine].label);
      for (const std::string& note : provenance_of(comparison.machines[machine])) add_once(notes, note);
    }
    if (labels == Strings{tags[i]} && notes.empty()) continue;
    constexpr std::size_t most_labels = 12;
    if (const std::size_t count = labels.size(); count > most_labels) {
      labels.resize(most_labels);
      labels.back() = fmt::format("and {} more", count - most_labels + 1);
    }
    text += style.item("- ", fmt::format("{}: {}. {}", tags[i], join(labels, ", "), join(notes, " ")));
  }
  return text;
}

}  // namespace

std::string comparison_table(const Comparison& comparison, const Style& style) {
  std::map<std::string_view, Rows> by_test;
  for (const ComparedRow& row : comparison.rows) by_test[row.test].push_back(&row);
  const Strings tags = short_tags(comparison);
  std::string text = differences_text(comparison, style);
  Rows singles;
  for (const ComparedRow& row : comparison.rows) {
    const Rows& rows = by_test[row.test];
    if (rows.size() == 1)
      singles.push_back(&row);
    else if (rows[0] == &row)
      text += grid_text(comparison, rows, tags, style);
  }
  text += list_text(comparison, singles, tags, style) + style.paragraph(comparison_key);
  if (std::ranges::any_of(comparison.rows,
                          [&](const ComparedRow& row) { return !predicted_cell_words(comparison, row).empty(); }))
    text += style.paragraph(prediction_key);
  for (const std::string& note : like_for_like(comparison)) text += style.paragraph(note);
  for (const std::string& doubt : doubts_of(comparison)) text += style.paragraph("? " + doubt);
  if (std::ranges::any_of(comparison.rows, &ComparedRow::by_name_only))
    text +=
        style.paragraph("~ marks tests from different harnesses or architectures, matched by name and condition only.");
  return text + machines_text(comparison, tags, style);
}

}  // namespace fenceline::report
