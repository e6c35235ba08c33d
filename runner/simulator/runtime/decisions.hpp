// A path through the tree of a proof's choices. It is all that the search keeps of where it has been.
#pragma once

#include "simulator/runtime/exact_memory.hpp"

namespace fenceline::simulator {

// One thread's operation, and the ways in which it can go on.
struct Decision {
  std::uint32_t slot = 0;
  std::uint64_t context = 0;  // shows if the program does not repeat itself
  List<Meeting> ways;
  std::size_t chosen = 0;  // one past the last: the thread declines them all, and waits for another
  bool may_wait = false;

  bool waits() const { return chosen == ways.size(); }
  std::size_t branches() const { return ways.size() + (may_wait ? 1 : 0); }
};

using Path = List<Decision>;

inline bool is_last(const Path& path) {
  return std::ranges::all_of(path, [](const Decision& one) { return one.chosen + 1 >= one.branches(); });
}

// Depth first.
inline void advance(Path& path) {
  while (!path.empty() && path.back().chosen + 1 >= path.back().branches()) path.pop_back();
  if (!path.empty()) ++path.back().chosen;
}

// The context of an operation that has had a choice this often, as in a wait that counts its rounds.
inline std::optional<std::uint64_t> context_repeated(const Path& path, std::size_t times) {
  Map<std::uint64_t, std::size_t> counts;
  for (const Decision& decision : path)
    if (decision.branches() > 1 && ++counts[decision.context] == times) return decision.context;
  return std::nullopt;
}

// A rough guess, as if all branches were of one size.
inline double share_done(const Path& path) {
  double done = 0;
  double share = 1;
  for (const Decision& decision : path) {
    share /= static_cast<double>(decision.branches());
    done += share * static_cast<double>(decision.chosen);
  }
  return done + share;
}

}  // namespace fenceline::simulator
