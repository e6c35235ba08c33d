// What simulating a whole program found, on a terminal.
#include <fmt/format.h>

#include "report/report.hpp"
#include "support/numbers.hpp"

namespace fenceline {

std::string program_check_words(const ProgramCheck& check) {
  if (!check.stop.empty()) return fmt::format("No answer: {}{}", check.stop, check.stop.ends_with('.') ? "" : ".");
  if (check.failure) return check.explanation.headline;
  return fmt::format("No failure in {} (seed {}); not a proof.", counted(check.executions, "simulated execution"),
                     check.seed);
}

std::string program_check_text(const ProgramCheck& check, bool with_trace, const Style& style) {
  std::string text = style.paint(check.test, Tone::bold) + "\n";
  if (!check.failure) return text + style.paragraph(program_check_words(check));
  text += with_trace ? explanation_text(check.explanation, style) : style.paragraph(program_check_words(check));
  if (check.failure == Failure::crash && !trim(check.output).empty())
    text += "It printed:\n" + style.paragraph(trim(check.output), "  ");
  return text + style.paragraph(fmt::format(
                    "Found in simulated execution {}; --seed {} -n {} finds it again.{}", with_commas(check.executions),
                    check.seed, check.executions,
                    with_trace ? "" : " `fenceline explain` shows how, and `fenceline fix` looks for a repair."));
}

std::string program_repair_text(const ProgramRepair& repair, const Style& style) {
  const ProgramCheck& before = repair.before;
  std::string text = style.paint(before.test, Tone::bold) + "\n" + style.paragraph(program_check_words(before));
  if (repair.despite_seq_cst)
    return text +
           style.paragraph("No memory order helps: it still fails with every atomic operation on the way seq_cst.") +
           "\n" + explanation_text(*repair.despite_seq_cst, style);
  if (!before.failure) return text;
  text += "\n";
  for (const ProgramRepair::Change& change : repair.changes) {
    const std::string file = file_name_of(change.file);
    text += style.paint(fmt::format("{}line {}: make this {} {}", file == file_name_of(before.test) ? "" : file + ", ",
                                    change.line, change.operation, change.order),
                        Tone::green) +
            "\n" + style.paragraph(change.source, "    ");
  }
  return text + "\n" +
         style.paragraph(
             fmt::format("With {}, {} showed no failure. That was tested, not proved. The file is unchanged.",
                         repair.changes.size() == 1 ? "this change" : "these changes",
                         counted(repair.executions, "simulated execution")));
}

}  // namespace fenceline
