// What a set of result files lacks.
#pragma once

#include <span>

#include "record/record.hpp"

namespace fenceline::record {

struct Shortfall {
  enum class Kind : std::uint8_t {
    unfinished_files,
    several_splits,
    missing_shards,
    unfinished_shards,
    repeated_shards
  };

  Kind kind = Kind::unfinished_files;
  std::uint64_t count = 0;  // of the files, of the splits, or of all the shards in the split
  std::vector<int> shards;
};

// Among the files of one kind of machine.
std::vector<Shortfall> shortfalls(std::span<const Results* const> files);

}  // namespace fenceline::record
