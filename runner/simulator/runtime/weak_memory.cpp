#include "simulator/runtime/weak_memory.hpp"

#include <cstring>

#include "base/support/errors.hpp"

namespace fenceline::simulator {
namespace {

// Every access may walk the stores that are kept.
constexpr std::size_t stores_kept = 64;
constexpr std::size_t latest_stores_kept = 32;
constexpr unsigned odds_of_spurious_failure = 8;

}  // namespace

WeakMemory::Object& WeakMemory::object_at(Address address, unsigned size) {
  Object& object = objects_[{address, size}];
  const Word value = in_memory(address, size);
  // If they differ, code that we do not see has written it. What was released before stays released.
  if (object.stores.empty() || object.stores.back().value != value) {
    View released = object.stores.empty() ? View{} : object.stores.back().released;
    object.stores.assign(1, {value, std::move(released)});
  }
  return object;
}

std::size_t WeakMemory::last_known(const Object& object, const View& view) {
  const auto knows = [&](Moment moment) { return view.covers(moment); };
  std::size_t index = object.stores.size() - 1;
  while (index > 0 && std::ranges::none_of(object.stores[index].witnesses, knows)) --index;
  return index;
}

double WeakMemory::lowest_rank_after(const Object& object, std::size_t index) const {
  double lowest = no_rank;
  for (std::size_t i = index + 1; i < object.stores.size(); ++i) {
    lowest = std::min(lowest, object.stores[i].lowest_rank);
    for (const auto [slot, time] : object.stores[i].witnesses)
      if (slot < fences_.size()) lowest = std::min(lowest, -fences_[slot].ceiling.at(-std::int64_t{time}, -no_rank));
  }
  return lowest;
}

WeakMemory::FenceBounds& WeakMemory::bounds_of(std::size_t slot) {
  if (slot >= fences_.size()) fences_.resize(slot + 1);
  return fences_[slot];
}

void WeakMemory::rank_before_later_stores(Object& object, std::size_t index, double rank) {
  for (std::size_t i = index + 1; i < object.stores.size() && object.stores[i].earlier_rank < rank; ++i) {
    Store& later = object.stores[i];
    for (double* bound : {&later.earlier_rank, &later.write_rank, &later.highest_rank}) *bound = std::max(*bound, rank);
    for (const auto [slot, time] : later.witnesses) bounds_of(slot).floor.raise(time, rank);
  }
}

// Whoever knew of the store that goes is taken to know of the next. That only takes choices away.
void WeakMemory::thin_out(Object& object) {
  const auto gone = object.stores.begin() + 1 + choices_.below(stores_kept - latest_stores_kept);
  Store& next = gone[1];
  for (const Moment moment : gone->witnesses) {
    const auto same = std::ranges::find(next.witnesses, moment.slot, &Moment::slot);
    if (same == next.witnesses.end()) {
      next.witnesses.push_back(moment);
    } else {
      same->time = std::min(same->time, moment.time);
    }
  }
  next.follows_directly = gone->follows_directly;
  next.lowest_rank = std::min(next.lowest_rank, gone->lowest_rank);
  // Its own witnesses' floors may be lower than the next one's, so later ranks must reach them all.
  next.earlier_rank = gone->earlier_rank;
  object.stores.erase(gone);
}

std::optional<WeakMemory::Option> WeakMemory::option_at(const Object& object, std::size_t index, const View& view,
                                                        const AtomicAccess& access, bool fails_spuriously) const {
  const List<Store>& stores = object.stores;
  const bool fails = access.expected && (fails_spuriously || stores[index].value != *access.expected);
  Option option{index, access.change && !fails, fails ? access.failure_order : access.order};
  if (option.writes && index + 1 < stores.size() && stores[index + 1].follows_directly) return std::nullopt;
  if (option.order != MemoryOrder::seq_cst)
    return view.fence == 0 || view.fence < lowest_rank_after(object, index) ? std::optional(option) : std::nullopt;

  // Two loads of one store are not ordered by coherence.
  option.above =
      std::max({view.rank, view.fence, option.writes ? stores[index].highest_rank : stores[index].write_rank});
  if (access.reads) option.above = std::max(option.above, stores[index].released.rank);
  option.below = lowest_rank_after(object, index);
  constexpr double narrowest_gap = 1e-6;
  if (option.above + narrowest_gap >= option.below) return std::nullopt;
  return option;
}

WeakMemory::Option WeakMemory::choose(const Object& object, const View& view, const AtomicAccess& access) {
  const bool fails_spuriously = access.is_weak && choices_.oddity(odds_of_spurious_failure);
  const std::size_t last = object.stores.size() - 1;
  const std::size_t older = access.takes_newest ? 0 : last - last_known(object, view);
  std::size_t age = 0;
  // The oldest store is the likeliest to break something, however many there are.
  const auto stale_age = [&] { return choices_.one_in(4) ? older : 1 + choices_.below(older); };
  if (older > 0) age = choices_.value(choices_.one_in(odds_of_stale_) ? stale_age() : 0);
  for (age = std::min(age, older);; --age) {
    if (const auto option = option_at(object, last - age, view, access, fails_spuriously)) return *option;
    // The newest store always obeys the rules.
    FENCELINE_ASSERT(age > 0);
  }
}

double WeakMemory::choose_rank(const Option& option) {
  constexpr unsigned places = 8;
  const unsigned place = choices_.value(choices_.one_in(2) ? choices_.below(places) : 0) % places;
  const double below = std::min(option.below, top_rank_ + 2);
  const double rank = below - (below - option.above) * (place + 1) / (places + 1);
  FENCELINE_ASSERT(option.above <= rank && rank <= option.below);
  top_rank_ = std::max(top_rank_, rank);
  return rank;
}

AtomicResult WeakMemory::apply(Object& object, const Option& option, ThreadViews& thread, Moment moment,
                               const AtomicAccess& access) {
  List<Store>& stores = object.stores;
  Store& met = stores[option.index];
  AtomicResult result{.read = met.value, .is_initial = met.event == 0};
  if (option.index + 1 < stores.size()) {
    result.missed_event = stores.back().event;
    result.missed_value = stores.back().value;
  }
  if (access.reads) {
    thread.read(met.released, acquires(option.order));
    result.is_news = std::ranges::find(met.witnesses, moment.slot, &Moment::slot) == met.witnesses.end();
    if (result.is_news) met.witnesses.push_back(moment);
  }
  const bool is_ranked = option.order == MemoryOrder::seq_cst;
  const double earlier_rank = thread.now.rank;
  if (is_ranked) thread.now.rank = choose_rank(option);

  const double after = option.writes ? met.highest_rank : met.write_rank;
  const double own_rank = is_ranked ? thread.now.rank : thread.now.fence;
  thread.now.floor = std::max(thread.now.floor, after);
  rank_before_later_stores(object, option.index, own_rank);

  Store* touched = &met;
  if (option.writes) {
    result.written = value_after(access, met.value);
    Store store{.value = *result.written,
                .released = thread.carried(releases(option.order), is_rc11_ ? &object.own_releases : nullptr),
                .witnesses = {moment},
                .event = access.event,
                .follows_directly = access.reads,
                .earlier_rank = after,
                .write_rank = std::max(after, own_rank)};
    // Only what is sequenced before a release strongly happens before what follows its acquire.
    store.released.rank = std::min(store.released.rank, earlier_rank);
    if (access.reads) store.released.join(met.released);
    touched = &*stores.insert(stores.begin() + static_cast<std::ptrdiff_t>(option.index) + 1, std::move(store));
    std::memcpy(bytes_at(access.address), &stores.back().value, access.size);
  }
  touched->highest_rank = std::max({touched->highest_rank, after, own_rank});
  if (is_ranked) touched->lowest_rank = std::min(touched->lowest_rank, own_rank);
  if (stores.size() > stores_kept) thin_out(object);
  return result;
}

AtomicResult WeakMemory::access(ThreadViews& thread, Moment moment, const AtomicAccess& access) {
  FENCELINE_ASSERT(access.size <= sizeof(Word));
  Object& object = object_at(access.address, access.size);
  AtomicAccess own = access;
  // C++ has no mixed sizes, but libraries do: shared_ptr loads both of its counts at once. Such an access takes the
  // newest bytes, and counts for every object that it touches.
  auto others = objects_within(objects_, access.address, access.size);
  std::erase_if(others, [&](const auto& other) { return &other->second == &object; });
  own.takes_newest |= !others.empty();
  const Option option = choose(object, thread.now, own);
  const AtomicResult result = apply(object, option, thread, moment, own);
  for (const Objects::iterator& other : others) {
    const auto [address, size] = other->first;
    own = {address, size, option.order, [](Word /*old*/, Word now) { return now; }, true, in_memory(address, size)};
    apply(other->second, {other->second.stores.size() - 1, option.writes, option.order, top_rank_}, thread, moment,
          own);
  }
  return result;
}

void WeakMemory::rank_fence(ThreadViews& thread, double rank) {
  thread.now.rank = thread.now.fence = rank;
  for (std::size_t slot = 0; slot < thread.now.clock.size(); ++slot)
    bounds_of(slot).ceiling.raise(-std::int64_t{thread.now.clock[slot]}, -rank);
}

void WeakMemory::order_in_time(ThreadViews& thread) { rank_fence(thread, ++top_rank_); }

void WeakMemory::fence(ThreadViews& thread, MemoryOrder order) {
  if (acquires(order)) thread.now.join(thread.for_acquire_fence);
  if (order == MemoryOrder::seq_cst) {
    double above = std::max({thread.now.rank, thread.now.fence, thread.now.floor});
    for (std::size_t slot = 0; slot < thread.now.clock.size(); ++slot)
      above = std::max(above, bounds_of(slot).floor.at(thread.now.clock[slot], 0));
    rank_fence(thread, choose_rank({.above = above}));
  }
  if (releases(order)) thread.at_release_fence = thread.now;
}

void WeakMemory::forget(Address address, std::size_t size) {
  for (const Objects::iterator& object : objects_within(objects_, address, size)) objects_.erase(object);
}

bool WeakMemory::has_seen_last_store(const ThreadViews& thread, Address address) const {
  const auto found = objects_.lower_bound({address, 0});
  if (found == objects_.end() || found->first.first != address) return false;
  return last_known(found->second, thread.now) + 1 == found->second.stores.size();
}

}  // namespace fenceline::simulator
