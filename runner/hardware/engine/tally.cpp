#include "hardware/engine/tally.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/support/errors.hpp"

namespace fenceline::hardware {
namespace {

// A counter for every key of this width still stays in the cache.
constexpr int most_key_bits = 14;
// Up to here, a vectorised pass for each key beats one pass that bumps counters.
constexpr int most_bits_for_passes = 3;

unsigned char all_bits(const unsigned char* bytes, std::size_t count) {
  unsigned char bits = 0;
  for (std::size_t i = 0; i < count; ++i) bits |= bytes[i];
  return bits;
}

void append_bits(std::uint16_t* __restrict keys, const unsigned char* __restrict bytes, std::size_t count, int bits) {
  const auto factor = static_cast<std::uint16_t>(1 << bits);
  for (std::size_t i = 0; i < count; ++i) keys[i] = static_cast<std::uint16_t>(keys[i] * factor + bytes[i]);
}

std::uint16_t occurrences(const std::uint16_t* keys, std::size_t count, std::uint16_t key) {
  std::uint16_t found = 0;
  for (std::size_t i = 0; i < count; ++i) found += keys[i] == key;
  return found;
}

}  // namespace

Tally::Tally(const Kernel& kernel)
    : kernel_(kernel),
      state_(kernel.columns.size()),
      bits_(kernel.columns.size() + kernel.has_marks()),
      keys_(abi::max_instances),
      counts_(1 << most_key_bits) {}

void Tally::count(const Arena& arena, Slice slice, int stretch, bool is_paused, BatchReport& report) {
  FENCELINE_ASSERT(slice.end <= abi::max_instances && stretch < stretches);
  stretch_ = static_cast<std::uint8_t>(stretch);
  is_paused_ = is_paused;
  int key_bits = 0;
  for (std::size_t column = 0; column < bits_.size(); ++column) {
    const unsigned char bits = all_bits(arena.small(column) + slice.first, slice.size());
    bits_[column] = std::bit_width(bits);
    key_bits += bits == abi::see_wide ? most_key_bits + 1 : bits_[column];
  }
  if (key_bits <= most_key_bits) {
    count_by_key(arena, slice, key_bits, report);
  } else {
    count_by_run(arena, slice, report);
  }
}

void Tally::count_by_key(const Arena& arena, Slice slice, int key_bits, BatchReport& report) {
  const std::size_t size = slice.size();
  std::fill_n(keys_.begin(), size, 0);
  for (std::size_t column = 0; column < bits_.size(); ++column)
    if (bits_[column] > 0) append_bits(keys_.data(), arena.small(column) + slice.first, size, bits_[column]);

  const auto add_key = [&](unsigned key, std::uint64_t count) {
    unsigned mark = unmarked;
    for (std::size_t column = bits_.size(); column-- > 0; key >>= bits_[column]) {
      const unsigned value = key & ((1U << bits_[column]) - 1);
      if (column == state_.size()) {
        mark = value;
      } else {
        state_[column] = value;
      }
    }
    if (count > 0) add_state(mark, count, report);
  };
  if (key_bits <= most_bits_for_passes) {
    for (unsigned key = 0; key < 1U << key_bits; ++key)
      add_key(key, occurrences(keys_.data(), size, static_cast<std::uint16_t>(key)));
    return;
  }
  // The keys that occur gather at the front, behind the one being read.
  std::size_t distinct = 0;
  for (std::size_t i = 0; i < size; ++i)
    if (const std::uint16_t key = keys_[i]; counts_[key]++ == 0) keys_[distinct++] = key;
  for (std::size_t i = 0; i < distinct; ++i) add_key(keys_[i], std::exchange(counts_[keys_[i]], 0));
}

// For large values. Neighbours mostly agree, so the histogram is searched once for each run of them.
void Tally::count_by_run(const Arena& arena, Slice slice, BatchReport& report) {
  const auto same_as_previous = [&](unsigned i) {
    for (std::size_t column = 0; column < bits_.size(); ++column) {
      const unsigned char* small = arena.small(column);
      if (small[i] != small[i - 1] || (small[i] == abi::see_wide && arena.wide(column)[i] != arena.wide(column)[i - 1]))
        return false;
    }
    return true;
  };
  for (unsigned first = slice.first; first < slice.end;) {
    unsigned end = first + 1;
    while (end < slice.end && same_as_previous(end)) ++end;
    add(arena, first, end - first, report);
    first = end;
  }
}

void Tally::add(const Arena& arena, unsigned instance, std::uint64_t count, BatchReport& report) {
  for (std::size_t column = 0; column < state_.size(); ++column) {
    const unsigned char small = arena.small(column)[instance];
    state_[column] = small == abi::see_wide ? arena.wide(column)[instance] : small;
  }
  add_state(kernel_.has_marks() ? arena.marks()[instance] : 0, count, report);
}

void Tally::add_state(unsigned mark, std::uint64_t count, BatchReport& report) {
  if (mark != unmarked) {
    marked_.at(mark) += count;
    report.stuck += count;
    report.sightings.push_back({stretch_, 0, true, static_cast<std::uint32_t>(count)});
    return;
  }
  auto entry = histogram_.find(state_);
  if (entry == histogram_.end()) {
    if (histogram_.size() == most_outcomes) throw OverLimit("it has more than the limit of 100,000 different outcomes");
    entry = histogram_
                .emplace(state_, OutcomeCount{0, kernel_.is_forbidden(state_),
                                              kernel_.goals_met ? kernel_.goals_met(state_) : Goals{},
                                              kernel_.timetable_for ? kernel_.timetable_for(state_) : -1})
                .first;
  }
  OutcomeCount& outcome = entry->second;
  outcome.count += count;
  if (is_paused_) outcome.paused += count;
  if (outcome.forbidden) report.forbidden += count;
  report.sightings.push_back(
      {stretch_, outcome.goals, outcome.forbidden, static_cast<std::uint32_t>(count), outcome.timetable});
}

}  // namespace fenceline::hardware
