// Other values can send the thread another way, so reads are matched by cell: the n-th read of a cell gives what the
// n-th one gave before, and further ones what the last did. A read of the thread's own write gives its new write, as
// it would if the compiler kept the value in a register.
#include "checker/search/rerun.hpp"

#include <algorithm>
#include <utility>

#include "base/support/lookup.hpp"

namespace fenceline::checker {
namespace {

constexpr int most_steps = 20'000;

struct Access {
  bool writes = false;
  CellId cell;
  Value value = 0;
};

class Rerun {
 public:
  // Of the thread's events before `end`.
  Rerun(const PartialExecution& partial, ThreadId thread, EventId end, const OtherValues& other)
      : partial_(partial),
        thread_(thread),
        end_(end),
        other_(other),
        code_(partial.test.threads[thread]),
        registers_(code_.initial),
        own_(partial.test.memory),
        last_read_(own_.size(), no_event),
        unmatched_(own_.size()) {}

  std::uint64_t path() const { return path_; }

  // Kept as soon as the predicate picks an access.
  template <class Predicate>
  Fate until(Predicate is_wanted) {
    for (int steps = 0; steps < most_steps; ++steps) {
      if (pc_ == count_of(code_.ops)) return Fate::lost;
      const int at = pc_++;
      const Op& op = code_.ops[at];
      if (op.is_access()) {
        const auto cell = cell_of(op, get(op.address));
        // A compiler knows where a subscript can lead, but not a pointer that was loaded.
        const bool has_other_pointer = other_.size() == 1 && location_of(other_.begin()->second);
        if (!cell) return has_other_pointer && is_wanted(Access{false, no_cell, 0}) ? Fate::kept : Fate::unclear;
        if (access(op, *cell, is_wanted)) return Fate::kept;
      } else if (op.may_jump()) {
        jump(op);
        if (pc_ <= at && goes_in_circles()) return Fate::lost;
      } else if (op.kind != Op::Kind::fence && !compute(op)) {
        break;
      }
    }
    return Fate::unclear;
  }

 private:
  Value get(Source source) const { return source.is_constant() ? source.constant : registers_[source.reg]; }
  void set(int reg, Value value) {
    if (reg >= 0) registers_[reg] = value;
  }

  bool compute(const Op& op) {
    if (op.kind == Op::Kind::select) {
      set(op.result, get(get(op.c) ? op.a : op.b));
      return true;
    }
    const auto result = apply(op.op, get(op.a), get(op.b), op.type);
    set(op.result, result.value_or(0));
    return result.has_value();
  }

  void jump(const Op& op) {
    const bool jumps =
        op.kind == Op::Kind::choose ? partial_.threads[thread_].choices.jumped_at(choices_++) : get(op.a) != 0;
    if (jumps) pc_ = op.target;
    path_ = mix_hash(path_, pc_);
  }

  Value read(CellId cell) {
    for (EventId& at = unmatched_[cell]; at < end_;) {
      const EventId candidate = std::exchange(at, at.plus(1));
      const Event& event = partial_.events[candidate];
      if (event.thread != thread_ || event.cell != cell || event.kind != Event::Kind::read) continue;
      last_read_[cell] = candidate;
      ++progress_;
      break;
    }
    if (last_read_[cell] < 0) return own_[cell];
    if (const auto other = other_.find(last_read_[cell]); other != other_.end()) return other->second;
    const Event& event = partial_.events[last_read_[cell]];
    return event.source >= 0 && partial_.events[event.source].thread == thread_ ? own_[cell] : event.value;
  }

  template <class Predicate>
  bool access(const Op& op, CellId cell, Predicate& is_wanted) {
    const Value old = op.reads() ? read(cell) : 0;
    if (op.reads() && is_wanted(Access{false, cell, old})) return true;
    const bool writes = writes_after_reading(op, old, get(op.b));
    const Value value = stored_value(partial_.test, op, old, get(op.a));
    set(op.result, wrap(old, op.type));
    set(op.status, writes);
    if (!writes) return false;
    progress_ += std::exchange(own_[cell], value) != value;
    return is_wanted(Access{true, cell, value});
  }

  bool goes_in_circles() {
    std::uint64_t state =
        mix_hash(mix_hash(pc_, progress_), std::min(choices_, partial_.threads[thread_].choices.made));
    for (std::size_t reg = 0; reg < registers_.size(); ++reg)
      if (code_.live[pc_][reg]) state = mix_hash(state, registers_[reg]);
    if (state == anchor_) return true;
    if (std::has_single_bit(++jumps_back_)) anchor_ = state;
    return false;
  }

  const PartialExecution& partial_;
  ThreadId thread_;
  EventId end_;
  const OtherValues& other_;
  const FlatThread& code_;
  int pc_ = 0;
  std::vector<Value> registers_;
  std::vector<Value> own_;               // for each cell: the thread's last write, or the initial value
  IdVector<CellId, EventId> last_read_;  // the event that its last read was matched with
  IdVector<CellId, EventId> unmatched_;  // where to look for the next
  int choices_ = 0;
  int progress_ = 0;
  std::uint64_t path_ = 0;
  std::uint64_t anchor_ = 0;
  unsigned jumps_back_ = 0;
};

}  // namespace

Fate fate_of_write(const PartialExecution& partial, const Event& write, EventId position, const OtherValues& other) {
  auto earlier = std::count_if(partial.events.begin(), partial.events.begin() + position, [&](const Event& event) {
    return event.kind == Event::Kind::write && event.thread == write.thread && event.cell == write.cell &&
           event.value == write.value;
  });
  return Rerun(partial, write.thread, position, other).until([&](const Access& access) {
    return access.writes && access.cell == write.cell && access.value == write.value && earlier-- == 0;
  });
}

std::optional<Approach> approach_to_next_access(const PartialExecution& partial, ThreadId thread,
                                                const OtherValues& other) {
  auto earlier = std::ranges::count_if(
      partial.events, [&](const Event& event) { return event.thread == thread && event.kind != Event::Kind::fence; });
  Rerun rerun(partial, thread, partial.size(), other);
  CellId cell;
  const Fate fate = rerun.until([&](const Access& access) {
    cell = access.cell;
    return earlier-- == 0;
  });
  return fate == Fate::kept ? std::optional(Approach{rerun.path(), cell}) : std::nullopt;
}

}  // namespace fenceline::checker
