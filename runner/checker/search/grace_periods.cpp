#include "checker/search/grace_periods.hpp"

#include <algorithm>

namespace fenceline::checker {

void SectionChange::add(const Op& op) {
  static const Tags lock = Tags::named("rcu_read_lock");
  static const Tags unlock = Tags::named("rcu_read_unlock");
  depth += op.tags.has(lock) - op.tags.has(unlock);
  lowest = std::min(lowest, depth);
}

bool is_grace_period(const Op& op) {
  static const Tags synchronize = Tags::named("synchronize_rcu");
  return op.tags.has(synchronize);
}

bool may_stay_in_a_section(const FlatTest& test) {
  return std::ranges::any_of(test.threads, [](const FlatThread& thread) {
    SectionChange sections;
    for (const Op& op : thread.ops) {
      sections.add(op);
      if (sections.depth != 0 && (op.may_jump() || is_grace_period(op))) return true;
    }
    return sections.depth != 0;
  });
}

bool stays_in_a_section(const Events& events, ThreadId thread, EventId idle_after) {
  SectionChange before;
  SectionChange repeated;
  for (EventId at; at < events.end_id(); ++at)
    if (events[at].thread == thread) (at <= idle_after ? before : repeated).add(*events[at].op);
  return before.depth - before.lowest + repeated.lowest > 0;
}

}  // namespace fenceline::checker
