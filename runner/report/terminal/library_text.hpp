// What the library tells a user's own test.
#pragma once

#include "record/program_proof.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

Strings library_cautions(const RunRecord& run, std::size_t threads, bool is_optimised);
// The counts of a simulated test, whose record has only its outcomes, iterations and forbidden outcome.
std::string simulated_counts_text(const RunRecord& run, std::uint64_t seed, const ProgramProof& proof,
                                  const std::optional<BufferingRace>& race);

}  // namespace fenceline::report
