#include "record/shortfall.hpp"

#include <map>
#include <utility>

namespace fenceline::record {

std::vector<Shortfall> shortfalls(std::span<const Results* const> files) {
  struct Copies {
    int all = 0;
    int whole = 0;
  };
  std::map<std::pair<std::string, int>, std::map<int, Copies>> splits;
  std::uint64_t unfinished = 0;
  for (const Results* file : files) {
    if (!file->shard) {
      unfinished += file->interrupted;
      continue;
    }
    Copies& copies = splits[{file->shard->selection, file->shard->of}][file->shard->number];
    ++copies.all;
    copies.whole += !file->interrupted;
  }

  using Kind = Shortfall::Kind;
  std::vector<Shortfall> found;
  if (unfinished > 0) found.push_back({Kind::unfinished_files, unfinished});
  if (splits.size() > 1) found.push_back({Kind::several_splits, splits.size()});
  for (auto& [split, shards] : splits) {
    const int of = split.second;
    std::array<Shortfall, 3> lacks{{{Kind::missing_shards}, {Kind::unfinished_shards}, {Kind::repeated_shards}}};
    auto& [missing, incomplete, repeated] = lacks;
    for (int number = 1; number <= of; ++number) {
      const Copies copies = shards[number];
      if (copies.whole == 0) (copies.all == 0 ? missing : incomplete).shards.push_back(number);
      if (copies.all > 1) repeated.shards.push_back(number);
    }
    for (Shortfall& lack : lacks) {
      lack.count = of;
      if (!lack.shards.empty()) found.push_back(std::move(lack));
    }
  }
  return found;
}

}  // namespace fenceline::record
