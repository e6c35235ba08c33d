#include "base/machine/mechanisms.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <limits>
#include <memory>
#include <random>
#include <string_view>
#include <thread>
#include <vector>

#include "base/machine/processor.hpp"

namespace fenceline::inline base {
namespace {

// Few enough for the first-level cache, and enough to outlast a leap of the coarsest clock.
constexpr int probed_lines = 64;
// Noise only adds time, so the quickest round is the true one.
constexpr int rounds = 7;
// A miss takes ten times as long as a hit, or more.
constexpr double least_slowdown_of_a_miss = 3;
// More than any store buffer holds. If they cannot pass a store that missed, the core must wait for it.
constexpr int stores_to_fill_a_buffer = 256;
// A full buffer hides part of the wait.
constexpr double least_share_of_a_miss = 0.25;

struct alignas(2 * line_pair_size) Line {
  Line* volatile next = nullptr;
  volatile int word = 0;
};

using Lines = std::array<Line, probed_lines>;

// Each line leads to the next in an order that no prefetcher can follow.
std::vector<Line*> link_at_random(Lines& lines) {
  std::vector<Line*> order;
  for (Line& line : lines) order.push_back(&line);
  std::shuffle(order.begin(), order.end(), std::minstd_rand(std::random_device()()));
  for (std::size_t at = 0; at + 1 < order.size(); ++at) order[at]->next = order[at + 1];
  return order;
}

template <class Prepare, class Work>
double quickest_ns(Prepare prepare, Work work) {
  double least = std::numeric_limits<double>::infinity();
  for (int round = 0; round < rounds; ++round) {
    prepare();
    finish_memory_accesses();
    const auto start = std::chrono::steady_clock::now();
    work();
    finish_memory_accesses();
    least = std::min(least, std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count());
  }
  return least;
}

void follow(const Line* line) {
  while (line) line = line->next;
}

void flush_one(void* line) { flush_line(line); }
void store_to(void* line) { static_cast<Line*>(line)->word = 1; }

// This thread spins meanwhile, so that the other one is given another core.
void write_from_another_core(Lines& lines) {
  std::atomic<bool> is_done = false;
  std::thread other([&] {
    for (Line& line : lines) store_to(&line);
    is_done = true;
  });
  while (!is_done) spin_hint();
  other.join();
}

}  // namespace

bool evicts(LineOperation flush) {
  const auto lines = std::make_unique<Lines>();
  const Line* first = link_at_random(*lines)[0];
  const auto read_all = [&] { follow(first); };
  const auto flush_all = [&] {
    for (Line& line : *lines) flush(&line);
  };
  return quickest_ns(flush_all, read_all) > least_slowdown_of_a_miss * quickest_ns(read_all, read_all);
}

bool holds_back_later_stores(LineOperation store, bool can_flush) {
  const auto lines = std::make_unique<Lines>();
  const std::vector<Line*> order = link_at_random(*lines);
  const auto read_all = [&] { follow(order[0]); };
  const auto evict_all = [&] {
    if (!can_flush) return write_from_another_core(*lines);
    for (Line& line : *lines) flush_line(&line);
  };
  const double hits_ns = quickest_ns(read_all, read_all);
  const double misses_ns = quickest_ns(evict_all, read_all);
  if (misses_ns < least_slowdown_of_a_miss * hits_ns) return true;

  // Several lines in turn, so that the buffer cannot merge one store with the last.
  std::array<Line, 4> near;
  const auto store_and_fill = [&] {
    for (Line* line : order) {
      store(line);
      for (int filler = 0; filler < stores_to_fill_a_buffer; filler += 4) {
        near[0].word = filler;
        near[1].word = filler;
        near[2].word = filler;
        near[3].word = filler;
      }
    }
  };
  const double waited_ns = quickest_ns(evict_all, store_and_fill) - quickest_ns(store_and_fill, store_and_fill);
  return waited_ns > least_share_of_a_miss * misses_ns;
}

Mechanisms working_mechanisms() {
  static const Mechanisms found = [] {
    const bool can_flush = evicts(flush_one);
    // x86 promises to keep its stores in order, and no timing is as sure as that.
    const bool is_promised = std::string_view(native_architecture) == "x86_64";
    return Mechanisms{can_flush, is_promised || holds_back_later_stores(store_to, can_flush)};
  }();
  return found;
}

}  // namespace fenceline::inline base
