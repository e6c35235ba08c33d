#include "simulator/runtime/weak_memory.hpp"

#include <cstring>

#include "base/support/errors.hpp"

namespace fenceline::simulator {
namespace {

constexpr std::size_t stores_kept = 16;
constexpr unsigned widest = sizeof(Word);
constexpr unsigned odds_of_spurious_failure = 8;

Word in_memory(Address address, unsigned size) {
  Word value = 0;
  std::memcpy(&value, bytes_at(address), size);
  return value;
}

Word narrowed(Word value, unsigned size) { return size == widest ? value : value & ((Word{1} << 8 * size) - 1); }

bool overlaps(std::pair<Address, unsigned> object, Address address, std::size_t size) {
  return object.first < address + size && address < object.first + object.second;
}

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

std::size_t WeakMemory::last_known(const Object& object, const View& view, std::uint32_t fence) const {
  const auto knows = [&](Moment moment) { return view.covers(moment) || fenced_[fence].covers(moment); };
  std::size_t index = object.stores.size() - 1;
  while (index > 0 && object.stores[index].fences_before >= fence &&
         std::ranges::none_of(object.stores[index].witnesses, knows))
    --index;
  return index;
}

std::optional<WeakMemory::Option> WeakMemory::option_at(const Object& object, std::size_t index, const View& view,
                                                        const AtomicAccess& access, bool fails_spuriously) const {
  const List<Store>& stores = object.stores;
  const bool fails = access.expected && (fails_spuriously || stores[index].value != *access.expected);
  Option option{index, access.change && !fails, fails ? access.failure_order : access.order};
  if (option.writes && index + 1 < stores.size() && stores[index + 1].follows_directly) return std::nullopt;
  if (option.order != MemoryOrder::seq_cst) return option;

  if (index < last_known(object, view, static_cast<std::uint32_t>(fenced_.size() - 1))) return std::nullopt;
  // Two loads of one store are not ordered by coherence.
  const double beside = option.writes ? stores[index].highest_rank : stores[index].write_rank;
  option.above = std::max({view.rank, fenced_.back().rank, object.forgotten_rank, beside});
  if (access.reads) option.above = std::max(option.above, stores[index].released.rank);
  for (std::size_t i = 0; i < index; ++i) option.above = std::max(option.above, stores[i].highest_rank);
  for (std::size_t i = index + 1; i < stores.size(); ++i) option.below = std::min(option.below, stores[i].lowest_rank);
  constexpr double narrowest_gap = 1e-6;
  if (option.above + narrowest_gap >= option.below) return std::nullopt;
  return option;
}

WeakMemory::Option WeakMemory::choose(const Object& object, const View& view, const AtomicAccess& access) {
  const bool fails_spuriously = access.is_weak && choices_.oddity(odds_of_spurious_failure);
  const std::size_t last = object.stores.size() - 1;
  const std::size_t older = access.takes_newest ? 0 : last - last_known(object, view, view.fence);
  std::size_t age = 0;
  if (older > 0) age = choices_.value(choices_.one_in(odds_of_stale_) ? 1 + choices_.below(older) : 0);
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
  AtomicResult result{.read = met.value};
  if (option.index + 1 < stores.size()) {
    result.missed_event = stores.back().event;
    result.missed_value = stores.back().value;
  }
  if (access.reads) {
    (acquires(option.order) ? thread.now : thread.for_acquire_fence).join(met.released);
    result.is_news = std::ranges::find(met.witnesses, moment.slot, &Moment::slot) == met.witnesses.end();
    if (result.is_news) met.witnesses.push_back(moment);
  }
  const bool is_ranked = option.order == MemoryOrder::seq_cst;
  const double earlier_rank = thread.now.rank;
  if (is_ranked) thread.now.rank = choose_rank(option);

  Store* touched = &met;
  if (option.writes) {
    result.written = narrowed(access.change(met.value, access.operand), access.size);
    Store store{*result.written, releases(option.order) ? thread.now : thread.at_release_fence,
                {moment},        access.event,
                access.reads,    is_ranked ? thread.now.rank : 0};
    // Only what is sequenced before a release strongly happens before what follows its acquire.
    store.released.rank = std::min(store.released.rank, earlier_rank);
    if (access.reads) store.released.join(met.released);
    touched = &*stores.insert(stores.begin() + static_cast<std::ptrdiff_t>(option.index) + 1, std::move(store));
    std::memcpy(bytes_at(access.address), &stores.back().value, access.size);
  }
  if (is_ranked) {
    touched->lowest_rank = std::min(touched->lowest_rank, thread.now.rank);
    touched->highest_rank = std::max(touched->highest_rank, thread.now.rank);
    touched->fences_before = std::min(touched->fences_before, static_cast<std::uint32_t>(fenced_.size() - 1));
  }
  if (stores.size() > stores_kept) {
    object.forgotten_rank = std::max(object.forgotten_rank, stores.front().highest_rank);
    stores.erase(stores.begin());
  }
  return result;
}

AtomicResult WeakMemory::access(ThreadViews& thread, Moment moment, const AtomicAccess& access) {
  FENCELINE_ASSERT(access.size <= widest && thread.now.fence < fenced_.size());
  Object& object = object_at(access.address, access.size);
  AtomicAccess own = access;
  // C++ has no mixed sizes, but libraries do: shared_ptr loads both of its counts at once. Such an access takes the
  // newest bytes, and counts for every object that it touches.
  List<Objects::iterator> others;
  for (auto other = objects_.lower_bound({access.address - widest, 0});
       other != objects_.end() && other->first.first < access.address + access.size; ++other)
    if (&other->second != &object && overlaps(other->first, access.address, access.size)) others.push_back(other);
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

void WeakMemory::order_in_time(ThreadViews& thread) {
  thread.now.rank = ++top_rank_;
  thread.now.fence = static_cast<std::uint32_t>(fenced_.size());
  View all = fenced_.back();
  all.join(thread.now);
  fenced_.push_back(std::move(all));
}

void WeakMemory::fence(ThreadViews& thread, MemoryOrder order) {
  if (acquires(order)) thread.now.join(thread.for_acquire_fence);
  if (order == MemoryOrder::seq_cst) order_in_time(thread);
  if (releases(order)) thread.at_release_fence = thread.now;
}

void WeakMemory::forget(Address address, std::size_t size) {
  auto object = objects_.lower_bound({address - widest, 0});
  while (object != objects_.end() && object->first.first < address + size)
    object = overlaps(object->first, address, size) ? objects_.erase(object) : std::next(object);
}

bool WeakMemory::has_seen_last_store(const ThreadViews& thread, Address address) const {
  const auto found = objects_.lower_bound({address, 0});
  if (found == objects_.end() || found->first.first != address) return false;
  return last_known(found->second, thread.now, thread.now.fence) + 1 == found->second.stores.size();
}

}  // namespace fenceline::simulator
