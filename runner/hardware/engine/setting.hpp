// How one batch of instances is laid out, prepared and started.
#pragma once

#include <array>
#include <cstdint>

#include "hardware/engine/kernel.hpp"

namespace fenceline::hardware {

// Where a cell's lines are when the batch starts: in one thread's cache (by its number), or one of these.
constexpr std::uint8_t split_evenly = 253;  // objects only: each thread constructs its share of the instances
constexpr std::uint8_t shared_by_all = 254;
constexpr std::uint8_t flushed = 255;

// Misses overlap, so a few hold the store buffer for as long as many would.
constexpr int longest_clog = 4;

// What one thread does around the test's own instructions.
struct Pace {
  int offset = 0;  // nanoseconds by which it starts each burst late
  int drag = 0;    // steps between two instances, so that a short thread stays beside a long one
  int clog = 0;    // stores that miss the cache just before each burst, so that the test's stores queue behind them
  bool cold_clog = false;  // they miss every cache
  bool operator==(const Pace&) const = default;
};

// What a paused thread does at one point.
struct Delay {
  std::uint16_t ns = 0;
  std::uint16_t holds = 0;

  bool operator==(const Delay&) const = default;
};

// A hold lasts for about two trips to memory: one for the flush, and one for the store.
constexpr int usual_hold_ns = 300;

// The defaults are middling values that break store buffering on most machines; the tuner moves on from them.
struct Setting {
  int spacing = 1;             // instances lie this many times their size apart
  bool together = false;       // the cells of an instance lie side by side, not each in an array of its own
  int batch = 4096;            // instances prepared at once
  int burst = 16;              // instances run back to back from one start
  int period = 400;            // nanoseconds from one start to the next
  bool barrier_start = false;  // for when the threads' clocks disagree
  bool scattered = false;      // bursts run in no order that a prefetcher could follow
  int swept_thread = 0;
  int sweep = 0;  // over the batch, that thread's start moves through this many nanoseconds, centred on its offset
  std::array<Pace, max_threads> paces{};
  std::uint32_t shuffle = 0;              // when threads share CPUs: which of them get to meet
  std::array<std::uint8_t, 16> owners{};  // later cells repeat the pattern

  bool is_paused = false;
  std::array<Delay, abi::most_pause_points> delays{};

  std::uint8_t owner(std::size_t cell) const { return owners[together ? 0 : cell % owners.size()]; }
  bool operator==(const Setting&) const = default;
};

// Reading the clock alone takes about this long.
constexpr int shortest_period_ns = 30;
// Half of the longest batch.
constexpr int longest_period_ns = 100'000;

struct Layout {
  std::size_t cell_gap = 0;
  std::size_t instance_gap = 0;
  unsigned instances = 0;
};

std::size_t arena_size(const Kernel& kernel);
// Fewer instances than the setting asks for, if they would not fit or would take too long.
Layout lay_out(const Kernel& kernel, const Setting& setting);

}  // namespace fenceline::hardware
