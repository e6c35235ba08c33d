#include "results/finding.hpp"

#include <fmt/format.h>

#include "results/verdict.hpp"

namespace fenceline {
namespace {

std::string access_words(const NamedAccess& access) {
  return fmt::format("{} {} (line {})", access.is_read ? "load of" : "store to", access.location, access.line);
}

std::string cure_words(std::optional<Cure> cure) {
  if (!cure) return "";
  switch (*cure) {
    case Cure::acquire: return ": it takes an acquire load, or an acquire fence between them";
    case Cure::release: return ": it takes a release store, or a release fence between them";
    case Cure::acquire_and_release: return ": it takes acquire and release, or an acq_rel fence between them";
    case Cure::seq_cst: break;
  }
  return ": it takes a seq_cst fence between them, or seq_cst on both";
}

std::string why_it_happens(const Finding& finding) {
  if (finding.reordered.empty()) {
    if (finding.is_interleaving)
      return "Nothing was reordered: a plain interleaving of the threads does this, so no fence can help.";
    return "Each thread kept its own order, but the threads did not all see the stores in the same order; seq_cst "
           "makes "
           "them agree.";
  }
  Strings clauses;
  if (finding.delay == Finding::Delay::unspecified) {
    for (const auto& [earlier, later, cure] : finding.reordered)
      clauses.push_back(fmt::format("Nothing keeps P{}'s {} before its {}{}.", earlier.thread, access_words(earlier),
                                    access_words(later), cure_words(cure)));
    return fmt::format("Missing ordering: {}", join(clauses, " "));
  }
  for (const auto& [earlier, later, cure] : finding.reordered)
    clauses.push_back(fmt::format("P{}'s {} took effect before its earlier {}", earlier.thread, access_words(later),
                                  access_words(earlier)));
  return fmt::format("Reordered: {}, which was still {}.", join_in_words(clauses),
                     finding.delay == Finding::Delay::on_its_way ? "on its way" : "in the store buffer");
}

std::string waiting_words(const std::vector<NamedAccess>& waits) {
  Strings places;
  for (const NamedAccess& wait : waits) places.push_back(fmt::format("P{} at line {}", wait.thread, wait.line));
  return fmt::format("Deadlock: {} {} for ever, and no thread will write what would let {} on.", join_in_words(places),
                     waits.size() == 1 ? "waits" : "wait", waits.size() == 1 ? "it" : "them");
}

std::string race_words(const NamedAccess& plain, const NamedAccess& other) {
  return fmt::format(
      "Data race: nothing orders P{}'s plain {} and P{}'s {}, so the behaviour is undefined. It takes a release in the "
      "thread that goes first, and an acquire in the other.",
      plain.thread, access_words(plain), other.thread, access_words(other));
}

std::string why_it_cannot_happen(const Finding& finding) {
  const std::string lead = "No interleaving of the threads gives it, and";
  if (finding.ordering_lines.empty())
    return fmt::format("{} no fence is needed: {} keeps {}.", lead, finding.prediction.model, finding.model_keeps);
  return fmt::format("{} the ordering on these lines stops every reordering that could.{}", lead,
                     finding.needs_every_line ? " Weaken any one to relaxed, with no other fence or order to stand in "
                                                "for it, and the outcome returns."
                                              : "");
}

}  // namespace

Explanation explanation_of(const Finding& finding) {
  const Prediction& asked = finding.prediction;
  const std::string& model = finding.witness_model;
  Explanation words{.model = model};
  switch (finding.kind) {
    case Finding::Kind::forbidden:
      words.headline =
          fmt::format("{} allows the forbidden outcome. A shortest execution that ends in {}", model, finding.outcome);
      if (asked.deadlock) words.headline = "The threads can deadlock, and " + words.headline;
      words.conclusion = why_it_happens(finding);
      if (asked.undefined) words.conclusion += " The program also has a data race.";
      break;
    case Finding::Kind::deadlock:
      words.headline = fmt::format("Under {}, the threads can deadlock. A shortest way there:", model);
      words.conclusion = waiting_words(finding.accesses);
      break;
    case Finding::Kind::race:
      words.headline = fmt::format("Under {}, the program has a data race. An execution with one:", asked.model);
      words.conclusion = race_words(finding.accesses.at(0), finding.accesses.at(1));
      return words;
    case Finding::Kind::fault:
      words.headline = fmt::format("Under {}, the behaviour is undefined: {}.", model, finding.outcome);
      break;
    case Finding::Kind::unknown:
      words.headline = fmt::format("Unknown under {}: {}.", model, doubt_words(asked));
      break;
    case Finding::Kind::ruled_out:
      words.headline = fmt::format("{} rules out the forbidden outcome, {}.", model, finding.outcome);
      words.conclusion = why_it_cannot_happen(finding);
      words.reasons = finding.ordering_lines;
  }
  if (model != asked.model)
    words.headline = fmt::format("This goes wrong under every model, {} too. {}", asked.model, words.headline);
  if (!finding.repair.empty()) {
    words.conclusion += fmt::format(" The repair that `fenceline fix --model {}` finds:", asked.model);
    words.reasons = finding.repair;
  }
  return words;
}

Explanation explanation_of_starvation(std::string_view model, const StarvationAnswer& answer, int victim) {
  Explanation words{.model = std::string(model)};
  if (!answer.starves) {
    words.headline = fmt::format("Under {}, it is unknown whether a thread can starve: {}.", model, answer.doubt);
  } else if (!*answer.starves) {
    words.headline =
        fmt::format("Under {}, no thread can starve: in every fair run, each finishes round after round.", model);
  } else {
    words.headline =
        fmt::format("Under {}, P{} can starve, when each thread repeats its body for ever.", model, victim);
    words.conclusion = fmt::format(
        "The loop is fair: every thread takes steps in it, and every store arrives. Yet P{} never finishes a round.",
        victim);
  }
  return words;
}

}  // namespace fenceline
