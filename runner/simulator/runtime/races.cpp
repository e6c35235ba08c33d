#include "simulator/runtime/races.hpp"

#include <bit>
#include <utility>

#include "base/support/errors.hpp"

namespace fenceline::simulator {

namespace {

bool is_repeat(const Access& last, const Access& next) {
  return last.moment.slot == next.moment.slot && last.writes == next.writes && !last.is_atomic && !next.is_atomic &&
         !last.is_excused && !next.is_excused;
}

}  // namespace

std::uint32_t& RaceDetector::chain_at(Address address) {
  const Address number = address / page_size;
  auto& [cached, page] = recent_pages_[(number ^ number >> 14) % recent_pages_.size()];
  if (cached != number || !page) {
    cached = number;
    page = &pages_[number];
  }
  if (page->generation != generation_) *page = {.generation = generation_};
  return page->first[address % page_size / granule];
}

RaceDetector::Finding RaceDetector::check(const Access& access, const View& view, Address address, std::size_t size,
                                          const std::function<bool(Address)>& is_settled) {
  FENCELINE_ASSERT(view.covers(access.moment));
  Finding finding;
  for (const Address end = address + size; address < end;) {
    const Address base = address / granule * granule;
    const Address stop = std::min(end, base + granule);
    const auto bytes = static_cast<std::uint8_t>(((1U << (stop - address)) - 1) << (address - base));
    std::uint32_t& first = chain_at(base);
    address = stop;
    // The last access was the same, so every other has been held against it already.
    if (Entry& last = entries_[first]; last.bytes == bytes && is_repeat(last.access, access)) {
      last.access = access;
      continue;
    }
    for (std::uint32_t* link = &first; *link != 0;) {
      Entry& entry = entries_[*link];
      const Access& earlier = entry.access;
      if (const unsigned shared = entry.bytes & bytes) {
        finding.touches_atomic |= earlier.is_atomic;
        finding.follows_plain_write |= earlier.writes && !earlier.is_atomic;
        const Address at = base + std::countr_zero(shared);
        const bool conflicts = (access.writes || earlier.writes) && !(access.is_atomic && earlier.is_atomic);
        const bool is_ordered =
            view.covers(earlier.moment) || (conflicts && earlier.is_atomic && earlier.writes && is_settled(at));
        if (conflicts && !is_ordered && !finding.rival && !access.is_excused && !earlier.is_excused) {
          finding.rival = earlier;
          finding.address = at;
        }
        // Whatever would race with the earlier access will race with this one too.
        const bool is_as_strong = access.writes >= earlier.writes && access.is_atomic <= earlier.is_atomic &&
                                  access.is_excused <= earlier.is_excused;
        if (is_ordered && is_as_strong && (access.writes || !earlier.is_atomic || access.is_atomic))
          entry.bytes &= ~bytes;
      }
      if (entry.bytes != 0) {
        link = &entry.next;
      } else {
        const std::uint32_t freed = std::exchange(*link, entry.next);
        entry.next = std::exchange(spare_, freed);
      }
    }
    if (spare_ == 0) {
      spare_ = static_cast<std::uint32_t>(entries_.size());
      entries_.emplace_back();
    }
    const std::uint32_t added = std::exchange(spare_, entries_[spare_].next);
    entries_[added] = {access, std::exchange(first, added), bytes};
  }
  return finding;
}

void RaceDetector::forget(Address address, std::size_t size) {
  const auto end = pages_.lower_bound((address + size + page_size - 1) / page_size);
  for (auto page = pages_.lower_bound(address / page_size); page != end; ++page) page->second.generation = 0;
}

void RaceDetector::clear() {
  entries_.resize(1);
  spare_ = 0;
  ++generation_;
}

}  // namespace fenceline::simulator
