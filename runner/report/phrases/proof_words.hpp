// What a program's proof covers, or why there is none.
#pragma once

#include "record/program_proof.hpp"

namespace fenceline::report {

// A whole sentence, or nothing if no proof was asked for. `more_time` says how to give it longer.
std::string proof_gap_words(const record::ProgramProof& proof, std::string_view more_time);
std::string proved_words(const record::ProgramProof& proof);
// For a pass. A sample that has seen no such race says nothing.
std::string buffering_words(const std::optional<record::BufferingRace>& race, const record::ProgramProof& proof);
// Such as "queue.cpp:12".
std::string place_words(const record::SourcePlace& place);

}  // namespace fenceline::report
