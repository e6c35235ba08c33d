// What a set of result files lacks.
#pragma once

#include <span>

#include "results/record.hpp"

namespace fenceline {

// Sentences about the files of one kind of machine: shards that are missing or came twice, and runs that did not end.
Strings shortfalls(std::span<const Results* const> files);

}  // namespace fenceline
