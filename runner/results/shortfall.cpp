#include "results/shortfall.hpp"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "support/numbers.hpp"

namespace fenceline {
namespace {

constexpr std::size_t most_named = 12;

// "Shard 2 of 4 is missing.", "Shards 2 and 3 of 4 are missing."
void name_shards(Strings& sentences, Strings numbers, int of, std::string_view state) {
  const std::size_t count = numbers.size();
  if (count == 0) return;
  if (count > most_named) {
    numbers.resize(most_named);
    numbers.push_back(fmt::format("{} more", count - most_named));
  }
  sentences.push_back(fmt::format("{} {} of {} {} {}.", count == 1 ? "Shard" : "Shards", join_in_words(numbers), of,
                                  count == 1 ? "is" : "are", state));
}

}  // namespace

Strings shortfalls(std::span<const Results* const> files) {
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

  Strings sentences;
  if (unfinished > 0)
    sentences.push_back(counted(unfinished, "file is", "files are") + " incomplete: the run was interrupted.");
  if (splits.size() > 1)
    sentences.push_back(fmt::format("The shards are from {} different selections or splits.", splits.size()));
  for (auto& [split, shards] : splits) {
    const int of = split.second;
    Strings missing, incomplete, repeated;
    for (int number = 1; number <= of; ++number) {
      const Copies copies = shards[number];
      if (copies.whole == 0) (copies.all == 0 ? missing : incomplete).push_back(std::to_string(number));
      if (copies.all > 1) repeated.push_back(std::to_string(number));
    }
    name_shards(sentences, missing, of, "missing");
    name_shards(sentences, incomplete, of, "incomplete");
    name_shards(sentences, repeated, of, "counted more than once");
  }
  return sentences;
}

}  // namespace fenceline
