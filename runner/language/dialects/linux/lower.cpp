// Linux's primitives as operations: tagged for lkmm, and otherwise as emit.cpp runs them.
#include "language/dialects/linux/linux.hpp"

namespace fenceline::language {
namespace {

using Result = LinuxUpdate::Result;

void add_fence(FlatBuilder& out, Order order, Tags tags = {}) {
  out.add({.kind = Op::Kind::fence, .order = order, .tags = tags});
}

void add_tagged_fence(FlatBuilder& out, const Statement& fence) {
  static const Tags mb = Tags::named("Mb");
  static const Tags rmb = Tags::named("Rmb");
  static const Tags wmb = Tags::named("Wmb");
  if (fence.waits) return add_fence(out, Order::relaxed, Tags::named("synchronize_rcu"));
  if (!fence.call.empty()) return add_fence(out, Order::relaxed, Tags::named(fence.call));
  if (fence.order == Order::seq_cst) return add_fence(out, Order::relaxed, mb);
  if (acquires(fence.order)) add_fence(out, Order::relaxed, rmb);
  if (releases(fence.order)) add_fence(out, Order::relaxed, wmb);
}

Tags tags_of(const Expr& access, const LinuxUpdate* update) {
  static const Tags lock = Tags::named("LKR");
  static const Tags unlock = Tags::named("UL");
  static const Tags no_return = Tags::named("Noreturn");
  if (!update) return {};
  if (update->name.starts_with("spin_")) return access.kind == Expr::Kind::store ? unlock : lock;
  return update->result == Result::none ? no_return : Tags();
}

Source result_of(FlatBuilder& out, const Op& op, Result result) {
  if (result <= Result::old_value) return {op.result};
  if (result == Result::succeeded) return {op.status};
  const Source now = out.compute(op.op, {op.result}, op.a, op.type);
  if (result == Result::new_value) return now;
  return out.compute(result == Result::is_zero ? Operator::equal : Operator::less, now, {}, {op.type.bits, true});
}

}  // namespace

Source lower_linux_access(FlatBuilder& out, const Expr& access, Op op, Mapping mapping) {
  static const Tags arm_no_return = Tags::named("NoRet");
  const LinuxUpdate* update = linux_update(access.call);
  if (op.kind == Op::Kind::update && update->compares()) {
    op.kind = Op::Kind::compare_swap;
    op.status = out.temporary();
  }
  if (op.order == Order::acq_rel) op.order = Order::seq_cst;
  const bool adds_barrier = op.order == Order::seq_cst && mapping != Mapping::primitives;
  if (adds_barrier) op.order = Order::release;
  if (mapping == Mapping::primitives) {
    op.tags = tags_of(access, update);
  } else if (op.kind == Op::Kind::update && update->result == Result::none) {
    op.tags = arm_no_return;
  }
  out.add(op);
  if (adds_barrier) {
    const int done = out.new_label();
    const int outer = out.end_control_at(done);
    if (op.status >= 0) out.jump_if(out.compute(Operator::logical_not, {op.status}, {}, int_type), done);
    add_fence(out, Order::seq_cst);
    out.place(done);
    out.end_control_at(outer);
  }
  return op.reads() ? result_of(out, op, update ? update->result : Result::old_value) : Source{};
}

void lower_linux_fence(FlatBuilder& out, const Statement& fence, Mapping mapping) {
  static const Tags loads = Tags::named("DMB.LD") | Tags::named("Fence.r.r");
  static const Tags stores = Tags::named("DMB.ST") | Tags::named("Fence.w.w");
  if (fence.compiler_only) return;
  if (mapping == Mapping::primitives) return add_tagged_fence(out, fence);
  // On x86 every atomic is a full barrier already, and no processor here needs one between an unlock and a lock.
  const bool strengthens = !fence.call.empty() && fence.call != "smp_mb__after_unlock_lock" &&
                           mapping != Mapping::compiled_for_store_buffers;
  if (fence.order == Order::seq_cst || strengthens) return add_fence(out, Order::seq_cst);
  if (acquires(fence.order)) add_fence(out, Order::acquire, loads);
  if (releases(fence.order)) add_fence(out, Order::release, stores);
}

}  // namespace fenceline::language
