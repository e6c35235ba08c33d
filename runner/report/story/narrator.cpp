#include "report/story/narrator.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/phrases/meaning.hpp"
#include "report/phrases/wording.hpp"
#include "report/story/step_words.hpp"

namespace fenceline::report {

namespace {

std::string access_words(const NamedAccess& access) {
  const char* store = access.streams ? "streaming store to" : "store to";
  return fmt::format("{} {} (line {})", access.is_read ? "load of" : store, access.location, access.line);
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
           "makes them agree.";
  }
  Strings clauses;
  if (!finding.machine) {
    for (const auto& [earlier, later, cure] : finding.reordered)
      clauses.push_back(fmt::format("Nothing keeps P{}'s {} before its {}{}.", earlier.thread, access_words(earlier),
                                    access_words(later), cure_words(cure)));
    return fmt::format("Missing ordering: {}", join(clauses, " "));
  }
  for (const auto& [earlier, later, cure] : finding.reordered)
    clauses.push_back(fmt::format("P{}'s {} took effect before its earlier {}", earlier.thread, access_words(later),
                                  access_words(earlier)));
  const bool streams = std::ranges::any_of(finding.reordered, [](const ReorderedPair& pair) {
    return !pair.later.is_read && (pair.earlier.streams || pair.later.streams);
  });
  return fmt::format("Reordered: {}, which was still {}.{}", join_in_words(clauses),
                     finding.machine->memory_per_thread ? "on its way" : "in the store buffer",
                     streams ? " x86 keeps ordinary stores in order, but not a streaming one. A release is no "
                               "instruction on x86, so it does not help: it takes an sfence between the two."
                             : "");
}

std::string waiting_words(const std::vector<NamedAccess>& waits) {
  Strings places;
  for (const NamedAccess& wait : waits) places.push_back(fmt::format("P{} at line {}", wait.thread, wait.line));
  return fmt::format("Deadlock: {} {} for ever, and no thread will write what would let {} on.", join_in_words(places),
                     waits.size() == 1 ? "waits" : "wait", waits.size() == 1 ? "it" : "them");
}

std::string race_words(const NamedAccess& plain, const NamedAccess& other) {
  return fmt::format(
      "Data race: nothing orders P{}'s plain {} and P{}'s {}, so the behaviour is undefined. Make {} atomic, or guard "
      "it "
      "with a lock. Where a flag hands it over, that takes a release store and an acquire load.",
      plain.thread, access_words(plain), other.thread, access_words(other), plain.location);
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

Strings quoted_lines(const std::vector<ThreadLine>& lines) {
  Strings quoted;
  for (const auto& [thread, place] : lines)
    quoted.push_back(fmt::format("P{} line {}: {}", thread, place.line, place.source));
  return quoted;
}

Explanation witness_words(const Finding& finding) {
  const Prediction& asked = finding.prediction;
  const std::string& model = finding.model;
  Explanation words{.model = model};
  switch (finding.kind) {
    case Finding::Kind::forbidden:
      words.headline = fmt::format("{} allows the forbidden outcome{}. A shortest execution that ends in {}", model,
                                   finding.outcome_name.empty() ? "" : ": " + finding.outcome_name, finding.outcome);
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
    default: words.headline = fmt::format("Unknown under {}: {}.", model, doubt_words(asked)); break;
    case Finding::Kind::ruled_out:
      words.headline = fmt::format("{} rules out the forbidden outcome, {}.", model,
                                   forbidden_words(finding.outcome_name, finding.outcome));
      words.conclusion = why_it_cannot_happen(finding);
      words.reasons = quoted_lines(finding.ordering_lines);
  }
  if (model != asked.model)
    words.headline = fmt::format("This goes wrong under every model, {} too. {}", asked.model, words.headline);
  if (!finding.repair.empty()) {
    words.conclusion += fmt::format(" The repair that `fenceline fix --model {}` finds:", asked.model);
    words.reasons = quoted_lines(finding.repair);
  }
  return words;
}

Explanation starvation_words(std::string_view model, const StarvationAnswer& answer, int victim,
                             const std::vector<int>& staying_out) {
  Explanation words{.model = std::string(model)};
  if (!answer.starves) {
    words.headline = fmt::format("Under {}, it is unknown whether a thread can starve: {}.", model, answer.doubt);
  } else if (!*answer.starves) {
    words.headline =
        fmt::format("Under {}, no thread can starve: in every fair run, each finishes round after round.", model);
  } else if (!staying_out.empty()) {
    Strings names;
    for (const int thread : staying_out) names.push_back(fmt::format("P{}", thread));
    words.headline = fmt::format("Under {}, P{} can starve, when {} {} out.", model, victim, join_in_words(names),
                                 names.size() == 1 ? "stays" : "stay");
    words.conclusion = fmt::format(
        "No thread has to begin another round. Every one that has begun takes steps in the loop, and every store "
        "arrives. Yet P{} never finishes its round.",
        victim);
  } else {
    words.headline =
        fmt::format("Under {}, P{} can starve, when each thread repeats its body for ever.", model, victim);
    words.conclusion = fmt::format(
        "The loop is fair: every thread takes steps in it, and every store arrives. Yet P{} never finishes a round.",
        victim);
  }
  return words;
}

std::string failure_headline(const ProgramFailure& failed) {
  const SourcePlace& place = failed.place;
  const std::string at = place.line == 0 ? "" : fmt::format(" at {}:{}", file_name_of(place.file), place.line);
  const bool has_cause = failed.cause != Cause::none;
  switch (failed.failure) {
    case Failure::assertion:
      if (has_cause) return fmt::format("The program exits with status {}{}.", failed.claim, at);
      return fmt::format("An assertion fails{}: {}", at, failed.claim);
    case Failure::deadlock:
      return fmt::format("A deadlock: {}.",
                         has_cause ? cause_words(failed.cause) : "every thread that is left waits for another");
    case Failure::crash: return fmt::format("A crash{}: {}.", at, cause_words(failed.cause));
    case Failure::data_race: break;
  }
  if (has_cause) return fmt::format("A data race{}: {}.", at, cause_words(failed.cause));
  return fmt::format("A data race{}{}.", failed.contested ? " on " + object_words(*failed.contested) : "", at);
}

Explanation failure_words(const Finding& finding) {
  Explanation words{.model = finding.model, .headline = failure_headline(finding.failure)};
  if (finding.failure.failure == Failure::data_race && finding.failure.cause == Cause::none)
    words.conclusion =
        "Nothing orders the two marked accesses: no lock, and no release that an acquire has read. " + race_advice();
  return words;
}

Explanation summary_words(const Finding& finding) {
  switch (finding.kind) {
    case Finding::Kind::starvation:
      return starvation_words(finding.model, finding.starvation, finding.victim, finding.staying_out);
    case Finding::Kind::program_failure: return failure_words(finding);
    case Finding::Kind::program_output:
      return {finding.model, fmt::format("How it comes to print {}:", quoted_output(finding.outcome))};
    case Finding::Kind::simulated_outcome: return {finding.model, fmt::format("How {} comes about:", finding.outcome)};
    default: return witness_words(finding);
  }
}

}  // namespace

Explanation narrate(const Finding& finding) {
  Explanation explanation = summary_words(finding);
  tell_steps(finding, explanation);
  return explanation;
}

std::string race_advice() {
  return "If it is a flag or a counter that threads share, make it atomic: volatile does not order threads. If it is "
         "data that a flag hands over, that flag needs release and acquire.";
}

std::string quoted_output(std::string_view output) {
  if (output.ends_with('\n')) output.remove_suffix(1);
  return output.empty() ? "nothing" : '"' + printable(replace_all(std::string(output), "\n", "\\n")) + '"';
}

std::string cause_words(Cause cause) {
  switch (cause) {
    case Cause::freed_twice: return "memory is freed twice";
    case Cause::used_after_free: return "memory is used after it is freed";
    case Cause::endless_wait: return "a loop waits for something that no thread will do";
    case Cause::aborts: return "it aborts";
    case Cause::divides_by_zero: return "it divides by zero";
    case Cause::wild_address: return "it uses a null or wild address, or overflows its stack";
    case Cause::trap: return "it reaches a trap or an illegal instruction";
    case Cause::bad_exit: return "it exits with a status other than 0";
    case Cause::dead_frame:
      return "it uses a local variable of a function that has returned, or of a thread that has ended";
    case Cause::never_written: return "it reads an atomic on the heap, and finds memory that was never written";
    case Cause::unlocks_foreign_mutex: return "a thread unlocks a mutex that it does not hold, which is undefined";
    case Cause::uses_destroyed_mutex: return "a mutex is used after it is destroyed, which is undefined";
    case Cause::destroys_locked_mutex: return "a mutex is destroyed while it is locked, which is undefined";
    case Cause::loads_library: return "the program asks dlopen for more than the limit of 32 libraries";
    case Cause::assumption_fails: return "an assumption was false in every execution";
    case Cause::silent_thread:
      return "a thread has stood for 2 s in a call that the simulation does not know, or in a loop that touches no "
             "shared memory";
    case Cause::too_long:
      return "an execution does not end. Either a wait is endless, and counts or reads the clock so that this cannot "
             "be proved, or the program is too long: give it less work, or more time";
    case Cause::too_many_threads: return "the program has more than the limit of 128 threads at once";
    case Cause::too_much_memory: return "one execution allocates more than the limit of 4 GB";
    case Cause::foreign_barrier: return "a pthread barrier was set up outside the simulation";
    case Cause::unknown_futex_operation: return "the program uses a futex operation other than wait and wake";
    case Cause::forks: return "the program forks, and only one process is simulated";
    case Cause::cancels_thread: return "the program cancels a thread, which is not simulated";
    case Cause::signals_thread: return "the program sends a thread a signal, which is not simulated";
    case Cause::membarrier: return "the program calls membarrier, which is not simulated";
    case Cause::does_not_repeat:
      return "one execution failed, but not when it was run again by itself. The program depends on something outside "
             "it, such as a file or an address";
    case Cause::unseen_synchronisation: return "what it found may be a false alarm";
    case Cause::own_bug: return "the simulator has a bug";
    case Cause::none: break;
  }
  return "";
}

}  // namespace fenceline::report
