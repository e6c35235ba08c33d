#include "report/phrases/proof_words.hpp"

#include <fmt/format.h>

#include "base/support/files.hpp"
#include "base/support/numbers.hpp"
#include "base/support/text.hpp"

namespace fenceline::report {

namespace {

using record::ProofGap;

std::string at_places(const record::ProgramProof& proof, const char* conjunction) {
  Strings places;
  for (const record::SourcePlace& place : proof.places) places.push_back(place_words(place));
  return places.empty() ? "" : " at " + join_in_words(places, conjunction);
}

std::string reason_for_gap(const record::ProgramProof& proof, std::string_view more_time) {
  const std::string where = at_places(proof, "and");
  switch (proof.gap) {
    case ProofGap::out_of_time:
    case ProofGap::out_of_runs:
      return fmt::format("there are too many executions to try them all. Use fewer threads or operations, or {}",
                         proof.gap == ProofGap::out_of_time ? more_time : "raise --max-states");
    case ProofGap::long_execution:
      return fmt::format(
          "an execution is too long to try in every way. Shorten the loop{}; if it waits, it must not count its rounds "
          "or change anything else",
          at_places(proof, "or"));
    case ProofGap::many_threads: return "more than 16 threads are alive at once";
    case ProofGap::large_block: return "the program frees a block of over 1 MB, or has a very large heap" + where;
    case ProofGap::mixed_sizes: return "atomic operations of different sizes overlap" + where;
    case ProofGap::reads_clock:
      return fmt::format("the program reads the clock{}, and other readings might steer it elsewhere", where);
    case ProofGap::randomness:
      return fmt::format("the program draws random numbers{}, and others might steer it elsewhere", where);
    case ProofGap::long_timeout:
      return "it can fail if a thread is held up for over half a second, so that a timeout or a sleep ends too soon";
    case ProofGap::unknown_call:
      return fmt::format("the program {}{}, whose answer may differ from one run to the next",
                         proof.detail.empty() ? "makes a system call" : "calls " + printable(demangled(proof.detail)),
                         where);
    case ProofGap::unseen_code: return "a part of the program is out of the simulation's sight" + where;
    case ProofGap::allowed_race: return "a race was allowed, and C++ gives a race no meaning";
    case ProofGap::all_discarded: return "no execution that was tried kept all the assumptions";
    case ProofGap::does_not_repeat: return "the program did something else when it was run again in the same way";
    default: return "";
  }
}

}  // namespace

std::string place_words(const record::SourcePlace& place) {
  return fmt::format("{}:{}", file_name_of(place.file), place.line);
}

std::string proof_gap_words(const record::ProgramProof& proof, std::string_view more_time) {
  const std::string reason = reason_for_gap(proof, more_time);
  return reason.empty() ? "" : fmt::format("Not proved: {}.", reason);
}

std::string proved_words(const record::ProgramProof& proof) {
  return fmt::format("proved: {} that RC11 allows, for these threads and inputs",
                     proof.executions == 1 ? "the one execution" : "all " + counted(proof.executions, "execution"));
}

std::string buffering_words(const std::optional<record::BufferingRace>& race, const record::ProgramProof& proof) {
  if (!race)
    return proof.is_complete() ? "No execution has a load-buffering race, so this covers load buffering too." : "";
  return fmt::format(
      "Load buffering is not covered: the load at {} might read the store at {}, which comes about only through what "
      "the load's own thread does later. C++ and ARM allow more than was {}. That is ruled out "
      "when the threads in between hand over with a release store and an acquire load.",
      place_words(race->load), place_words(race->store), proof.is_complete() ? "proved" : "tried");
}

}  // namespace fenceline::report
