// Which parts of a witness tell its story.
#pragma once

#include <vector>

#include "checker/diagnose/diagnosis.hpp"

namespace fenceline::checker {

enum class Relevance : std::uint8_t { essential, useful, needless };

// For each event of the witness.
std::vector<Relevance> relevance_of_events(const Test& test, const Diagnosis& diagnosis);

}  // namespace fenceline::checker
