#include "language/ir/variant.hpp"

#include <fmt/format.h>

#include "base/support/errors.hpp"

namespace fenceline::language {
namespace {

Order order_for(FenceChoice choice) {
  switch (choice) {
    case FenceChoice::acquire: return Order::acquire;
    case FenceChoice::release: return Order::release;
    case FenceChoice::acq_rel: return Order::acq_rel;
    default: return Order::seq_cst;
  }
}

void rewrite_fences(Block& block, FenceChoice choice) {
  if (choice == FenceChoice::none)
    std::erase_if(block, [](const Statement& statement) { return statement.kind == Statement::Kind::fence; });
  for (Statement& statement : block) {
    if (statement.kind == Statement::Kind::fence) {
      statement.call = {};
      statement.compiler_only = choice == FenceChoice::compiler;
      statement.order = order_for(choice);
    }
    rewrite_fences(statement.body, choice);
    rewrite_fences(statement.other, choice);
  }
}

Order order_for(OrderChoice choice) {
  switch (choice) {
    case OrderChoice::seq_cst: return Order::seq_cst;
    case OrderChoice::acq_rel: return Order::acq_rel;
    case OrderChoice::relaxed: return Order::relaxed;
    default: return Order::plain;
  }
}

void rewrite_orders(Thread& thread, OrderChoice choice) {
  const Order order = order_for(choice);
  for_each_access(thread.body, [&](Expr& access, const Statement&) {
    if (access.order == Order::plain || access.is_fixed) return;
    set_order(access, order);
    for (Parameter& parameter : thread.parameters)
      if (parameter.location == access.args[0].index && order == Order::plain)
        parameter.is_volatile = choice == OrderChoice::volatile_access;
  });
}

}  // namespace

std::string name_of(OrderChoice order) { return std::string(order_choice_names.at(static_cast<std::size_t>(order))); }

std::string name_of(FenceChoice fence) { return std::string(fence_choice_names.at(static_cast<std::size_t>(fence))); }

void set_order(Expr& access, Order order) {
  switch (access.kind) {
    case Expr::Kind::load: access.order = read_part(order); break;
    case Expr::Kind::store: access.order = write_part(order); break;
    default: access.order = strongest(order, Order::relaxed);
  }
  access.failure_order = read_part(access.order);
}

Test rewrite(Test test, Variant variant) {
  if (test.dialect->is_assembly() && (variant.order != OrderChoice::as_written || variant.fence > FenceChoice::none))
    throw BadInput(fmt::format("{} is {} assembly, which runs as written: of the rewrites, only --fence none applies",
                               test.name, test.dialect->name));
  const bool only_weakens = (variant.order == OrderChoice::as_written || variant.order == OrderChoice::relaxed) &&
                            variant.fence <= FenceChoice::none;
  if (test.dialect->is_close_to_the_machine && !only_weakens)
    throw BadInput(fmt::format("{} is a {} test: of the rewrites, only --order relaxed and --fence none apply",
                               test.name, test.dialect->name));
  if (variant != Variant{}) test.file_bytes.reset();
  for (Thread& thread : test.threads) {
    if (variant.order != OrderChoice::as_written) rewrite_orders(thread, variant.order);
    if (variant.fence != FenceChoice::as_written) rewrite_fences(thread.body, variant.fence);
    if (variant.fence == FenceChoice::none)
      std::erase_if(thread.code, [](const Instruction& instruction) { return instruction.opcode == Opcode::fence; });
  }
  return test;
}

}  // namespace fenceline::language
