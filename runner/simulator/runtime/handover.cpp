#include "simulator/runtime/handover.hpp"

#include <algorithm>

#include "base/support/lookup.hpp"

namespace fenceline::simulator {

bool could_read_from(const Event& load, const Event& store) {
  return store.number < load.number && store.address == load.address && store.result.written == load.result.read;
}

std::optional<WeakLink> find_weak_link(const std::vector<const Event*>& events, const Event& earlier,
                                       const Event& later) {
  const auto has_fence = [&](const Event& after, const Event& before, bool (*orders)(MemoryOrder)) {
    return std::ranges::any_of(events, [&](const Event* fence) {
      return fence->kind == Event::Kind::fence && fence->thread == after.thread && after.number < fence->number &&
             fence->number < before.number && orders(fence->order);
    });
  };
  const auto lacks = [](const WeakLink& link) { return int{link.lacks_release} + int{link.lacks_acquire}; };
  std::optional<WeakLink> best;
  for (const Event* load : events) {
    if (load->thread != later.thread || (load->kind != Event::Kind::load && load->kind != Event::Kind::update))
      continue;
    const auto source = std::find_if(events.rbegin(), events.rend(),
                                     [&](const Event* store) { return could_read_from(*load, *store); });
    if (source == events.rend() || (*source)->thread != earlier.thread || (*source)->number < earlier.number) continue;
    const Event& store = **source;
    const WeakLink link{&store, load, !releases(store.order) && !has_fence(earlier, store, releases),
                        !acquires(load->order) && !has_fence(*load, later, acquires)};
    if (lacks(link) > 0 && (!best || lacks(link) <= lacks(*best))) best = link;
  }
  return best;
}

}  // namespace fenceline::simulator
