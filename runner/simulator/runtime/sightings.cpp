#include "simulator/runtime/sightings.hpp"

#include <span>

#include "base/support/files.hpp"
#include "base/support/lookup.hpp"
#include "simulator/runtime/sources.hpp"

namespace fenceline::simulator {

namespace {

// Grows whenever the thread hears of another.
std::uint64_t all_heard_by(const ThreadViews& thread) {
  std::uint64_t sum = 0;
  for (const List<std::uint32_t>* times : {&thread.now.clock, &thread.now.causes})
    for (std::size_t slot = 0; slot < times->size(); ++slot) sum += slot == thread.slot ? 0 : (*times)[slot];
  return sum;
}

std::vector<SourceLine> lines_of(DebugInfo& debug_info, const List<Frame>& frames) {
  std::vector<SourceLine> lines;
  for (const Frame& frame : frames)
    for (const SourceLine& where : debug_info.lines_at(frame.code))
      if (where.line > 0) lines.push_back(where);
  return lines;
}

record::SourcePlace first_own(const std::vector<SourceLine>& lines) {
  const auto own = std::ranges::find_if_not(lines, is_system_code);
  return own == lines.end() ? record::SourcePlace{} : Sources().place(*own);
}

bool is_timed_wait(const SourceLine& where) {
  return is_system_code(where) && has(Strings{"condition_variable", "mutex", "shared_mutex", "this_thread_sleep.h",
                                              "atomic_futex.h", "semaphore_base.h", "future"},
                                      file_name_of(where.file));
}

}  // namespace

void BufferingWatch::before(const ThreadViews& thread, Address address) {
  if (thread.slot >= stays_.size()) stays_.resize(thread.slot + 1);
  Stay& stay = stays_[thread.slot];
  if (stay.address == address && stay.heard == all_heard_by(thread)) return;
  stay.address = address;
  stay.on_arrival = thread.now;
}

std::optional<std::uint64_t> BufferingWatch::after(const ThreadViews& thread, const AtomicAccess& access,
                                                   bool has_written, std::uint64_t context) {
  Stay& stay = stays_[thread.slot];
  stay.heard = all_heard_by(thread);
  const Moment now{thread.slot, thread.now.clock[thread.slot]};
  for (Load& load : has_written ? std::span(loads_) : std::span<Load>()) {
    if (load.left_at == 0) {
      if (load.moment.slot == now.slot && load.address != access.address) load.left_at = now.time;
    } else if (load.address == access.address && !thread.now.covers(load.moment) &&
               stay.on_arrival.follows_from({load.moment.slot, load.left_at})) {
      return load.context;
    }
  }
  if (access.reads) loads_.push_back({access.address, now, 0, context});
  return std::nullopt;
}

record::SourcePlace place_of(const List<Frame>& frames) {
  DebugInfo debug_info;
  return first_own(lines_of(debug_info, frames));
}

std::optional<record::BufferingRace> buffering_race_in(const Sightings& sightings) {
  if (!sightings.buffering_race) return std::nullopt;
  DebugInfo debug_info;
  const auto place = [&](std::uint64_t context) {
    return first_own(lines_of(debug_info, sightings.accesses.at(context)));
  };
  return record::BufferingRace{place(sightings.buffering_race->first), place(sightings.buffering_race->second)};
}

std::vector<record::SourcePlace> own_clock_reads(const Sightings& sightings) {
  if (sightings.clock_reads.empty()) return {};
  DebugInfo debug_info;
  std::vector<record::SourcePlace> places;
  for (const auto& [hash, frames] : sightings.clock_reads)
    if (const auto lines = lines_of(debug_info, frames); lines.empty() || !is_timed_wait(lines[0]))
      add_once(places, first_own(lines));
  std::ranges::sort(places, {}, &record::SourcePlace::line);
  return places;
}

}  // namespace fenceline::simulator
