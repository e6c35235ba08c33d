#include "report/story/failure_words.hpp"

#include <fmt/format.h>

#include "report/phrases/proof_words.hpp"
#include "report/story/step_words.hpp"

namespace fenceline::report {
namespace {

std::string racer_words(const Step& access) {
  const char* deed = access.action.kind == Action::Kind::read ? "reads" : "writes";
  return fmt::format("{} {} it at {}", thread_name(access.thread),
                     access.action.kind == Action::Kind::free ? "frees" : deed, place_words(access.place));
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
  const std::string race = "A data race" + (failed.contested ? " on " + object_words(*failed.contested) : "");
  if (failed.racers.empty()) return race + at + ".";
  return fmt::format("{}: {}, {}, and nothing orders the two.", race, racer_words(failed.racers[0]),
                     racer_words(failed.racers[1]));
}

void add_handover_advice(const Handover& handover, Explanation& words) {
  const auto& [store, load, lacks_release, lacks_acquire] = handover;
  words.conclusion = fmt::format(
      "The atomic {} should order them: {} stores it after its access, and {} reads that value before its own. But "
      "that "
      "hands data over only from a release to an acquire.",
      object_words(store.action.object), thread_name(store.thread), thread_name(load.thread));
  if (!lacks_acquire) words.conclusion += " The reading side is right as it is.";
  if (!lacks_release) words.conclusion += " The storing side is right as it is.";
  const auto advise = [&](const Step& step, const char* operation, const char* order) {
    const bool has_other_half = step.action.order != "relaxed";
    words.reasons.push_back(fmt::format("At {}, change this {} from {} to {}: {}", place_words(step.place),
                                        step.action.kind == Action::Kind::update ? "read-modify-write" : operation,
                                        step.action.order, has_other_half ? "acq_rel" : order, step.place.source));
  };
  if (lacks_release) advise(store, "store", "release");
  if (lacks_acquire) advise(load, "load", "acquire");
}

}  // namespace

Explanation failure_words(const ProgramFailure& failure) {
  Explanation words{.headline = failure_headline(failure)};
  if (failure.handover) {
    add_handover_advice(*failure.handover, words);
  } else if (failure.failure == Failure::data_race && failure.cause == Cause::none) {
    words.conclusion =
        "If it is a flag or a counter that threads share, make it atomic: volatile does not order threads. If it is "
        "other data, guard it with a lock, or hand it over with a release store that an acquire load reads.";
  }
  return words;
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
