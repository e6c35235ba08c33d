// Which parts of a witness tell its story.
#pragma once

#include <vector>

#include "diagnose/diagnosis.hpp"

namespace fenceline {

enum class Relevance : std::uint8_t { essential, useful, needless };

// For each event of the witness.
std::vector<Relevance> relevance_of_events(const Program& program, const Diagnosis& diagnosis);

}  // namespace fenceline
