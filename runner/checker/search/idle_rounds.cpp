#include "checker/search/idle_rounds.hpp"

#include <algorithm>

#include "base/support/lookup.hpp"
#include "checker/search/grace_periods.hpp"

namespace fenceline::checker {

namespace {

// The events of the thread that made `last`, from after `before`.
std::vector<EventId> own_events(const Events& events, EventId before, EventId last) {
  std::vector<EventId> own;
  for (EventId at = before.plus(1); at <= last; ++at)
    if (events[at].thread == events[last].thread) own.push_back(at);
  return own;
}

class RoundComparison {
 public:
  RoundComparison(const Rounds& rounds, const SymbolicThread& thread, const ThreadCode& code)
      : rounds_(rounds),
        thread_(thread),
        code_(code),
        later_(own_events(events_, rounds.start.last_event, thread.last_event)) {}

  bool is_idle_by_itself() const {
    const bool keeps_reservation =
        !rounds_.loop.uses_reservation || thread_.exclusive_read == rounds_.start.exclusive_read;
    const auto frees_later_reads = [&](EventId at) { return may_be_forwarded(events_[at]); };
    return keeps_reservation && change_of_sections() == SectionChange{} &&
           std::ranges::none_of(later_, frees_later_reads) && keeps_dependencies();
  }

  bool repeats_the_previous() {
    if (!rounds_.repeats_after || change_of_sections().depth != 0) return false;
    earlier_ = own_events(events_, *rounds_.repeats_after, rounds_.start.last_event);
    const auto is_repeat = [&](EventId first, EventId second) {
      const Event& a = events_[first];
      const Event& b = events_[second];
      // Two writes of one cell are in order anyway.
      return a.op == b.op && a.kind == b.kind && a.cell == b.cell && a.value == b.value &&
             (a.kind != Event::Kind::read || covers(a.address, b.address, false));
    };
    return std::ranges::equal(earlier_, later_, is_repeat) && keeps_dependencies();
  }

 private:
  SectionChange change_of_sections() const {
    SectionChange change;
    for (const EventId at : later_) change.add(*events_[at].op);
    return change;
  }

  bool may_be_forwarded(const Event& write) const {
    return code_.axioms.forwards_updates && write.paired_read >= 0 && !acquires(events_[write.paired_read].order);
  }

  bool stands_in_for(EventId later, EventId earlier) const {
    const Event& a = events_[earlier];
    const Event& b = events_[later];
    const bool follows_as_much = b.address.computed.has(earlier) || (a.address.picked - b.address.picked).empty();
    return a.kind == Event::Kind::read && b.kind == a.kind && later > earlier && a.cell == b.cell &&
           a.source == b.source && a.source != future_write && follows_as_much &&
           (b.order != Order::plain || a.order == Order::plain);
  }

  bool covers(const EventSet& before, const EventSet& now, bool may_be_repeated) const {
    bool all = true;
    (before - now).for_each([&](int number) {
      const EventId lost(number);
      // A processor holds back all that follows an acquire.
      bool covered = code_.axioms.kept_in_order && acquires(events_[lost].order);
      now.for_each([&](int other) { covered |= stands_in_for(EventId(other), lost); });
      const auto place = std::ranges::find(earlier_, lost);
      all &= covered || (may_be_repeated && place != earlier_.end() && now.has(later_[place - earlier_.begin()]));
    });
    return all;
  }

  bool covers(const Taint& before, const Taint& now, bool may_be_repeated) const {
    return covers(before.computed, now.computed, may_be_repeated) && covers(before.picked, now.picked, may_be_repeated);
  }

  // In compiled code, a value also depends on the branches that chose it (dependencies.hpp).
  bool keeps_dependencies() const {
    if (!code_.dependencies_count) return true;
    for (int reg = 0; reg < count_of(thread_.registers); ++reg) {
      if (!code_.flat.live[thread_.pc][reg]) continue;
      const Tainted& before = (*rounds_.start.tainted)[reg];
      const Tainted& now = thread_.registers[reg];
      const bool loses_its_choice = code_.is_compiled && before.chosen_at != 0 && before.chosen_at != now.chosen_at;
      if ((loses_its_choice && earlier_.empty()) || !covers(before.taint, now.taint, true)) return false;
    }
    return true;
  }

  const Rounds& rounds_;
  const SymbolicThread& thread_;
  const ThreadCode& code_;
  const Events& events_ = code_.events;
  std::vector<EventId> later_;
  std::vector<EventId> earlier_;  // of the previous round, once that is looked at
};

}  // namespace

bool leave_nothing_behind(const Rounds& rounds, const SymbolicThread& thread, const ThreadCode& code) {
  // With no event, the rounds go on in the same way for ever.
  if (!code.dependencies_count || thread.last_event == rounds.start.last_event) return true;
  RoundComparison comparison(rounds, thread, code);
  return comparison.is_idle_by_itself() || comparison.repeats_the_previous();
}

}  // namespace fenceline::checker
