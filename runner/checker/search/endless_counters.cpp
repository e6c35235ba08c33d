#include "checker/search/endless_counters.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "base/support/lookup.hpp"

namespace fenceline::checker {
namespace {

// A marked gap is this much plus its least width.
constexpr Value mark = Value{1} << 22;
constexpr Value largest_constant = 4096;

bool is_counting(const Op& op) { return op.op == Operator::add || op.op == Operator::subtract; }
bool is_marked(Value value) { return value > mark / 2 && !location_of(value); }

}  // namespace

CellSet forget_idle_cells(FlatTest& test) {
  const std::vector<FlatThread> whole = test.threads;
  CellSet matter;
  for (CellSet before = ~matter; before != matter;) {
    before = matter;
    test.threads = whole;
    for (int thread = 0; thread < count_of(test.threads); ++thread) {
      FlatThread& code = test.threads[thread];
      for (Op& op : code.ops) {
        if (!op.writes() || (cells_in_reach(op) & before).any()) continue;
        op.op = Operator::replace;
        op.a = {};
      }
      find_live_registers(code, *test.source, thread);
      for (int at = 0; at < count_of(code.ops); ++at) {
        const Op& op = code.ops[at];
        if (op.kind == Op::Kind::compare_swap || (op.reads() && code.live[at + 1][op.result]))
          matter |= cells_in_reach(op);
      }
    }
  }
  return matter;
}

GapSqueezer::GapSqueezer(const FlatTest& test) {
  const auto note = [&](Value constant) { floor_ = location_of(constant) ? floor_ : std::max(floor_, constant); };
  std::ranges::for_each(test.memory, note);
  for (const FlatThread& thread : test.threads) {
    std::ranges::for_each(thread.initial, note);
    Value steps = 0;
    for (const Op& op : thread.ops) {
      note(op.a.constant);
      note(op.b.constant);
      for (const Value step : {op.a.constant, op.b.constant})
        if (is_counting(op) && !location_of(step))
          steps += std::abs(std::clamp(step, -largest_constant, largest_constant));
      // A narrow counter wraps soon, and could not hold a mark.
      applies_ &= !(is_counting(op) && op.type.bits < 32);
    }
    // The machine may go round a loop twice in one step.
    reach_ = std::max(reach_, 2 * steps);
  }
  applies_ &= floor_ < largest_constant && reach_ < largest_constant;
}

void GapSqueezer::watch(const Op& op, Value a, Value b) {
  if (!applies_) return;
  const bool is_move = op.op == Operator::replace;
  if (!is_marked(b) && (is_move || !is_marked(a))) {
    // Only counting is known to make no leaps, across a gap or into the range of the marks.
    const bool counts = is_counting(op) && (op.a.is_constant() || (op.is_local() && op.b.is_constant()));
    const Value result = apply(op.op, a, b, op.type).value_or(0);
    if (!is_move && !counts && result > floor_ && !location_of(result)) has_leapt_ = true;
    return;
  }
  const bool steps_by_constant =
      op.is_local() ? op.b.is_constant() || (op.op == Operator::add && op.a.is_constant()) : op.a.is_constant();
  const bool is_wide = op.type.bits >= 32 || op.type.bits == 1;
  is_exact_ &= is_wide && (is_move || yields_truth_value(op.op) || (is_counting(op) && steps_by_constant));
}

void GapSqueezer::squeeze(const AbstractMachine& machine, MachineState& state) {
  if (!applies_) return;
  machine.list_values(state, values_);
  std::erase_if(values_, [&](const Value* value) { return *value <= floor_ || location_of(*value); });
  std::ranges::sort(values_, {}, [](const Value* value) { return *value; });
  // Wide enough for a few threads to count past the one that waits.
  const Value widest = 3 * reach_ + 4;
  Value old_below = floor_;
  Value new_below = floor_;
  for (Value* value : values_) {
    Value gap = *value - std::exchange(old_below, *value);
    if (gap > mark / 2 || gap > widest) {
      const Value least = gap > mark / 2 ? gap - (gap + mark / 2) / mark * mark : gap;
      is_exact_ &= least > reach_ && !has_leapt_;
      gap = mark + std::min(least, widest);
    }
    *value = new_below += gap;
  }
  is_exact_ &= new_below < Value{1} << 30;
}

}  // namespace fenceline::checker
