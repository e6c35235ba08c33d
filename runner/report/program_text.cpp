// What simulating a whole program found, on a terminal.
#include <fmt/format.h>

#include "base/support/numbers.hpp"
#include "report/report.hpp"

namespace fenceline::report {

namespace {

std::string unseen_words(const std::vector<Unseen>& unseen) {
  Strings things;
  for (const auto& [kind, name] : unseen) {
    if (kind == Unseen::Kind::assembly) things.push_back(fmt::format("inline assembly ({})", name));
    if (kind == Unseen::Kind::call) things.push_back("a call of " + name);
    if (kind == Unseen::Kind::inside_libcxx) things.push_back("libc++'s " + name);
  }
  return "the simulation cannot see " + join_in_words(things, "or");
}

}  // namespace

std::string stop_words(const ProgramCheck& check) {
  if (check.stop != Cause::unseen_synchronisation) return cause_words(check.stop);
  return fmt::format("{}, so {}. {}", unseen_words(check.blind_spots.unseen), cause_words(check.stop),
                     narrate(check.finding).headline);
}

Strings cautions_of(const ProgramCheck& check) {
  const BlindSpots& blind = check.blind_spots;
  Strings cautions;
  if (blind.has_no_assertions) cautions.emplace_back("-DNDEBUG turns the program's assertions off");
  for (const std::string& library : blind.libraries)
    cautions.push_back(
        fmt::format("the accesses and atomics inside {} are not seen, which can hide a failure or fake a race; give "
                    "its sources instead",
                    library));
  if (check.bad_exits > 0)
    cautions.push_back(
        fmt::format("it ended with a status other than 0 in {}, which is not counted as a failure; use assert",
                    counted(check.bad_exits, "execution")));
  if (!blind.unseen.empty() && check.stop != Cause::unseen_synchronisation)
    cautions.push_back(unseen_words(blind.unseen) + ", so a failure there would be missed");
  return cautions;
}

std::string program_check_words(const ProgramCheck& check) {
  if (const std::string stop = stop_words(check); !stop.empty())
    return fmt::format("No answer: {}{}", stop, stop.ends_with('.') ? "" : ".");
  if (check.failure) return narrate(check.finding).headline;
  return fmt::format("No failure in {} (seed {}); not a proof.", counted(check.executions, "simulated execution"),
                     check.seed);
}

std::string program_check_text(const ProgramCheck& check, bool with_trace, const Style& style) {
  std::string text = style.paint(check.file, Tone::bold) + "\n";
  if (!check.failure) return text + style.paragraph(program_check_words(check));
  text += with_trace ? explanation_text(narrate(check.finding), style) : style.paragraph(program_check_words(check));
  if (check.failure == Failure::crash && !trim(check.output).empty())
    text += "It printed:\n" + style.paragraph(trim(check.output), "  ");
  return text + style.paragraph(fmt::format(
                    "Found in simulated execution {}; --seed {} -n {} finds it again.{}", with_commas(check.executions),
                    check.seed, check.executions,
                    with_trace ? "" : " `fenceline explain` shows how, and `fenceline fix` looks for a repair."));
}

std::string program_repair_text(const ProgramCheck& before, const RepairRecord& repair, const Style& style) {
  std::string text = style.paint(before.file, Tone::bold) + "\n" + style.paragraph(program_check_words(before));
  if (repair.obstacle)
    return text +
           style.paragraph("No memory order helps: it still fails with every atomic operation on the way seq_cst.") +
           "\n" + explanation_text(narrate(*repair.obstacle), style);
  if (!before.failure) return text;
  text += "\n";
  for (const Change& change : repair.changes) {
    const std::string file = file_name_of(change.place.file);
    text += style.paint(fmt::format("{}line {}: make this {} {}", file == file_name_of(before.file) ? "" : file + ", ",
                                    change.place.line, change.operation, change.order),
                        Tone::green) +
            "\n" + style.paragraph(change.place.source, "    ");
  }
  return text + "\n" +
         style.paragraph(
             fmt::format("With {}, {} showed no failure. That was tested, not proved. The file is unchanged.",
                         repair.changes.size() == 1 ? "this change" : "these changes",
                         counted(repair.executions, "simulated execution")));
}

}  // namespace fenceline::report
