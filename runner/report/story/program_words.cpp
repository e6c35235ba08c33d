#include "report/story/program_words.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "report/phrases/proof_words.hpp"
#include "report/story/narrator.hpp"

namespace fenceline::report {
namespace {

std::string unseen_words(const std::vector<Unseen>& unseen) {
  Strings things;
  for (const auto& [kind, name] : unseen) {
    if (kind == Unseen::Kind::assembly) things.push_back(fmt::format("inline assembly ({})", name));
    if (kind == Unseen::Kind::call) things.push_back("a call of " + demangled(name));
    if (kind == Unseen::Kind::inside_libcxx) things.push_back("libc++'s " + name);
  }
  return "the simulation cannot see " + join_in_words(things, "or");
}

std::string overrun_words(const ProgramCheck& check) {
  Strings places;
  for (const SourcePlace& loop : check.loops) places.push_back(place_words(loop));
  if (check.stop != Cause::too_long) return fmt::format("{}. It stands at {}", cause_words(check.stop), places.back());
  return fmt::format(
      "an execution did not end in time, and no failure came before that. Shorten the loop at {} to a few rounds, "
      "since the program is run many times anyway; or give a longer -t",
      join_in_words(places, "or"));
}

}  // namespace

std::string stop_words(const ProgramCheck& check) {
  if (!check.loops.empty()) return overrun_words(check);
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
  if (check.left_threads > 0 && check.proof.is_complete())
    cautions.push_back(fmt::format(
        "in {} other threads were waiting for ever when it exited; if it joined them, that would be a deadlock",
        counted(check.left_threads, "execution")));
  if (check.left_threads > 0 && !check.failure && !check.proof.is_complete())
    cautions.push_back(fmt::format(
        "in {} it exited while other threads had not ended, so the rest of their work was not checked; join them",
        counted(check.left_threads, "execution")));
  if (!blind.unseen.empty() && check.stop != Cause::unseen_synchronisation)
    cautions.push_back(unseen_words(blind.unseen) + ", so a failure there would be missed");
  return cautions;
}

std::string program_check_words(const ProgramCheck& check) {
  if (const std::string stop = stop_words(check); !stop.empty())
    return fmt::format("No answer: {}{}", stop, stop.ends_with('.') ? "" : ".");
  if (check.failure) return narrate(check.finding).headline;
  if (check.proof.is_complete()) return fmt::format("No failure; {}.", proved_words(check.proof));
  std::string words = fmt::format("No failure in {} (seed {}); not a proof.",
                                  counted(check.executions - check.discarded, "simulated execution"), check.seed);
  if (check.discarded > 0) words += fmt::format(" An assumption was false in {} more.", with_commas(check.discarded));
  if (const std::string gap = proof_gap_words(check.proof, "give it a longer -t"); !gap.empty()) words += " " + gap;
  return words;
}

std::string change_words(const Change& change, std::string_view main_file) {
  const std::string file = file_name_of(change.place.file);
  const std::string operation =
      change.variable.empty()
          ? "this " + change.operation
          : fmt::format("the {} {} {}", change.operation, change.operation == "store" ? "to" : "of", change.variable);
  return fmt::format("{}line {}{}: make {} {}{}", file == file_name_of(main_file) ? "" : file + ", ", change.place.line,
                     change.column > 0 ? fmt::format(", column {}", change.column) : "", operation, change.order,
                     change.failure_order.empty() ? "" : ", and " + change.failure_order + " when it fails");
}

std::string program_repair_words(const ProgramCheck& before, const RepairRecord& repair) {
  if (!before.failure) return program_check_words(before);
  if (repair.obstacle && !repair.has_atomics)
    return "No memory order can be changed, because no atomic operation takes part in the failure.";
  if (repair.obstacle && std::get<ProgramFailure>(repair.obstacle->claim).contested)
    return "No memory order helps: the atomics that the program has do not stand between the two accesses.";
  if (repair.obstacle) return "No memory order helps: it still fails with every atomic operation seq_cst.";
  if (repair.stop != Cause::none) return fmt::format("No answer: in a trial, {}.", cause_words(repair.stop));
  if (repair.status != RepairRecord::Status::found)
    return "No answer: no failure was found with every atomic operation seq_cst, but no change to your own lines was "
           "found that does as well.";
  const char* changes = repair.changes.size() == 1 ? "this change" : "these changes";
  if (repair.proof.is_complete())
    return fmt::format("With {} there is no failure; {}. {} {} The file is unchanged.", changes,
                       proved_words(repair.proof),
                       repair.is_minimal ? "No part of the repair can be weakened: each weaker order gave a failure."
                                         : "Some trials ran out of time, so a change may be needless.",
                       buffering_words(repair.buffering_race, repair.proof));
  return fmt::format(
      "With {}, neither the seeds that had failed nor {} showed a failure. That was tested, not proved.{}{} The file "
      "is unchanged.",
      changes, counted(repair.executions, "fresh simulated execution"),
      repair.is_well_tried ? "" : " It is a weak test of so rare a failure: give it a longer -t.",
      repair.is_minimal ? "" : " Some trials ran out of time, so a change may be needless.");
}

}  // namespace fenceline::report
