// What simulating a whole program found, on a terminal.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "report/phrases/proof_words.hpp"
#include "report/story/step_words.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::report {

namespace {

constexpr std::size_t shown_at_each_end = 8;
constexpr std::size_t longest_shown = 160;  // of an output

std::string allowed_words(const AllowedRace& allowed) {
  Strings races;
  for (const ProgramFailure& race : allowed.races)
    add_once(races, fmt::format("on {} at {}", race.contested ? object_words(*race.contested) : "memory",
                                place_words(race.place)));
  if (races.empty()) return fmt::format("--allow-race {} matched no race.", printable(allowed.pattern));
  return fmt::format("--allow-race {} let races pass {}. Those accesses were never reordered.",
                     printable(allowed.pattern), join_in_words(races));
}

// Of many outputs, those that need weak memory stand, with the commonest and the rarest.
std::string outputs_text(const ProgramCheck& check, const Style& style) {
  if (check.outputs.empty()) return "";
  std::string text = fmt::format("\n{:>11}  {:>15}  printed\n", "executions", "seed");
  std::size_t hidden = 0;
  bool has_weak = false;
  for (std::size_t i = 0; i < check.outputs.size(); ++i) {
    const ProgramOutput& output = check.outputs[i];
    if (!output.needs_weak_memory && i >= shown_at_each_end && i + shown_at_each_end < check.outputs.size()) {
      ++hidden;
      continue;
    }
    // The cut must not fall within a character.
    std::size_t length = std::min(longest_shown, output.text.size());
    while (length > 0 && (output.text[length] & 0xc0) == 0x80) --length;
    const std::string row =
        fmt::format("{:>11}  {:>15}  {}{}", with_commas(output.count), output.seed,
                    quoted_output(output.text.substr(0, length)), length < output.text.size() ? " (cut)" : "");
    text += (output.needs_weak_memory ? style.paint(row + "  <- weak memory", Tone::red) : row) + "\n";
    has_weak |= output.needs_weak_memory;
  }
  Strings notes;
  if (hidden > 0) notes.push_back(fmt::format("--format json has {}.", counted(hidden, "more output")));
  if (check.has_more_outputs)
    notes.push_back(fmt::format("Only the first {} different outputs were kept.", check.outputs.size()));
  if (has_weak)
    notes.emplace_back(check.proof.is_complete() && !check.proof.hides_outputs
                           ? "No plain interleaving gives a marked output."
                           : "No plain interleaving that was tried gave a marked output.");
  if (check.proof.hides_outputs)
    notes.emplace_back(
        "A proof does not try every order in which threads print, so some rows come from a sample, and there may be "
        "more.");
  notes.emplace_back("`explain --seed SEED -n 1` tells how one comes about.");
  for (const std::string& note : notes) text += style.paragraph(note);
  return text;
}

std::string printed_text(std::string heading, const Strings& lines) {
  for (const std::string& line : lines) heading += "\n  " + printable(line);
  return heading + "\n";
}

std::string failure_text(const ProgramCheck& check, bool with_trace, const Style& style) {
  const Cause cause = std::get<ProgramFailure>(check.finding.claim).cause;
  const Explanation explanation = narrate(check.finding);
  std::string text = with_trace ? explanation_text(explanation, style) : style.paragraph(program_check_words(check));
  if (!with_trace && !explanation.conclusion.empty()) text += conclusion_text(explanation, style) + "\n";
  if ((check.failure == Failure::crash || cause == Cause::bad_exit) && !trim(check.output).empty()) {
    text += printed_text("It printed:", split_lines(trim(check.output)));
  }
  return text + style.paragraph(fmt::format(
                    "Found in simulated execution {}; --seed {} -n 1 finds it again.{}", with_commas(check.executions),
                    check.failing_seed,
                    with_trace ? "" : " `fenceline explain` shows how, and `fenceline fix` looks for a repair."));
}

}  // namespace

std::string program_check_text(const ProgramCheck& check, bool with_trace, const Style& style) {
  std::string text = style.paint(check.file, Tone::bold) + "\n";
  text += check.failure ? failure_text(check, with_trace, style) : style.paragraph(program_check_words(check));
  if (const std::string words = buffering_words(check.buffering_race, check.proof);
      !words.empty() && check.stop == Cause::none)
    text += style.paragraph(words);
  if (Strings lines = split_lines(trim(check.output)); check.stop == Cause::too_long && !trim(check.output).empty()) {
    lines.resize(std::min(lines.size(), shown_at_each_end));
    text += printed_text("It began by printing:", lines);
  }
  for (const AllowedRace& allowed : check.allowed_races) text += style.paragraph(allowed_words(allowed));
  if (std::holds_alternative<PrintedOutput>(check.finding.claim))
    return text + "\n" + explanation_text(narrate(check.finding), style);
  // Beside a failure, a table is worth its room only if its rows can be told apart.
  const auto is_long = [](const ProgramOutput& output) { return output.text.size() > longest_shown; };
  return check.failure && (check.outputs.size() < 2 || std::ranges::any_of(check.outputs, is_long))
             ? text
             : text + outputs_text(check, style);
}

std::string program_repair_text(const ProgramCheck& before, const RepairRecord& repair, const Style& style) {
  std::string text = style.paint(before.file, Tone::bold) + "\n" + style.paragraph(program_check_words(before));
  if (!before.failure) return text;
  const std::string verdict = style.paragraph(program_repair_words(before, repair));
  if (repair.obstacle) return text + verdict + "\n" + explanation_text(narrate(*repair.obstacle), style);
  if (repair.changes.empty()) return text + verdict;
  text += "\n";
  for (const Change& change : repair.changes)
    text += style.paragraph(change_words(change, before.file), "", Tone::green) +
            style.paragraph(change.place.source, "    ");
  return text + "\n" + verdict;
}

}  // namespace fenceline::report
