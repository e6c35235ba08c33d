#include "report/story/repair_words.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "report/phrases/wording.hpp"

namespace fenceline::report {
namespace {

using Status = RepairRecord::Status;

std::string found_words(const RepairRecord& repair) {
  Strings changes;
  for (const auto& [kind, noun] :
       {std::pair{Change::Kind::new_fence, "fence"}, {Change::Kind::stronger_order, "stronger order"}})
    if (const auto count = std::ranges::count(repair.changes, kind, &Change::kind); count > 0)
      changes.push_back(counted(count, noun));
  const char* needs = "Take any part away, and the test goes wrong again. Code that runs more than once may need more.";
  if (repair.holds_for_two_entries)
    needs = repair.is_minimal
                ? "It holds even when each thread takes the lock twice, and for that no part can be taken away."
                : "It holds even when each thread takes the lock twice. It makes every atomic seq_cst, "
                  "because the search for less was too large.";
  return fmt::format(
      "{}, the {} takes {}. {}{}", capitalised(model_scope(repair.model)),
      repair.proven_cheapest ? "cheapest repair" : "best repair that was found", join_in_words(changes), needs,
      repair.holds_in_the_language ? "" : " It relies on the processor; the language itself may need more.");
}

std::string shared_changes_words(const RepairRecord& repair) {
  Strings sentences;
  for (const Change& change : repair.changes) {
    if (change.shared_in.empty()) continue;
    Strings places;
    for (const ThreadLine& use : change.reaches)
      places.push_back(fmt::format("P{} on line {}", use.thread, use.place.line));
    add_once(sentences,
             fmt::format(" A change is in the {}, so it reaches {}.", change.shared_in, join_in_words(places)));
  }
  return join(sentences, "");
}

}  // namespace

std::string repair_summary(const RepairRecord& repair) {
  switch (repair.status) {
    case Status::found: return found_words(repair) + shared_changes_words(repair);
    case Status::wrong_under_sc:
      return "No fence can help. The algorithm itself is wrong: taking turns is enough to break it.";
    case Status::impossible:
      return fmt::format("No fence or order can make the program right {}.", model_scope(repair.model));
    case Status::no_answer: return fmt::format("No repair was found: the search stopped at {}.", repair.limit);
    case Status::not_needed: break;
  }
  if (!repair.bound.empty())
    return fmt::format("Unknown {}: {}. Nothing was changed.", model_scope(repair.model),
                       doubt_words({.bound = repair.bound}));
  return fmt::format("Nothing to fix: {}, the forbidden outcome cannot happen.", model_scope(repair.model));
}

std::string repair_warning(const RepairRecord& repair) {
  Strings processors;
  for (const Processor& processor : repair.fails_on) processors.push_back(model_title(processor.model));
  Strings faults;
  if (!processors.empty()) faults.push_back("still fails on " + join_in_words(processors));
  if (repair.fails_in_the_language)
    faults.emplace_back(repair.has_race ? "has a data race" : "is not correct in its language");
  if (faults.empty()) return "";
  const bool fails_on_newer_arm = repair.model == "armv8" && has(processors, model_title("armv8-rcpc"));
  return fmt::format("this works only {}: the program {}",
                     fails_on_newer_arm ? "on older ARM processors" : model_scope(repair.model),
                     join(faults, ", and "));
}

}  // namespace fenceline::report
