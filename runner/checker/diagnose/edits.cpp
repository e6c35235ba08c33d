#include "checker/diagnose/edits.hpp"

#include <utility>

#include "base/support/lookup.hpp"
#include "language/ir/variant.hpp"

namespace fenceline::checker {
namespace {

// Roughly what each costs at run time. An order on one access is cheaper than the fence that would do its job, but a
// seq_cst store is a full fence on x86 and needs a seq_cst load to go with it.
int cost_of_fence(Order order) { return order == Order::seq_cst ? 100 : 30; }

int cost_of_order(const Expr& access, Order order) {
  const int making_atomic = access.order == Order::plain ? 70 : 0;
  if (order == Order::seq_cst) return making_atomic + (access.kind == Expr::Kind::store ? 110 : 45);
  return making_atomic + (order == Order::relaxed ? 0 : 20);
}

bool has_access(const Statement& statement) {
  return touches_memory(statement.expr) || touches_memory(statement.body) || touches_memory(statement.other);
}

struct EditLister {
  bool has_seq_cst_accesses = true;
  std::vector<Edit> edits;
  int thread = 0;
  int statements = 0;

  void add_fences(Edit edit, Order present, int loop_depth) {
    for (const Order order : {Order::acquire, Order::release, Order::seq_cst}) {
      edit.order = order;
      edit.cost = cost_of_fence(order) + 2 * loop_depth;
      if (strongest(present, order) != present) edits.push_back(edit);
    }
  }

  void add_orders(Edit edit, const Expr& access) {
    for (const Order order : {Order::relaxed, Order::acquire, Order::release, Order::seq_cst}) {
      if (access.is_fixed || (order == Order::seq_cst && !has_seq_cst_accesses && access.kind <= Expr::Kind::store))
        continue;
      Expr changed{.kind = access.kind};
      set_order(changed, order);
      const bool retry_is_weaker = access.kind == Expr::Kind::compare_exchange &&
                                   strongest(access.failure_order, read_part(order)) != access.failure_order;
      if (changed.order != order || (strongest(access.order, order) == access.order && !retry_is_weaker)) continue;
      edit.order = order;
      edit.cost = cost_of_order(access, order);
      edits.push_back(edit);
    }
  }

  // The step of a for loop has no room for another statement.
  void visit(const Block& block, int loop_depth, bool has_room) {
    for (const Statement& statement : block) {
      Edit edit{.thread = thread, .statement = statements++, .line = statement.line};
      if (statement.kind == Statement::Kind::fence && !statement.compiler_only && statement.call.empty())
        add_fences(edit, statement.order, loop_depth);
      for_each_expr(statement.expr, [&](const Expr& expr) {
        if (!expr.is_access()) return;
        ++edit.access;
        add_orders(edit, expr);
      });
      const int inner_depth = loop_depth + statement.is_loop();
      const auto add_place = [&](Edit::Kind kind, int depth) {
        edit.kind = kind;
        add_fences(edit, Order::relaxed, depth);
      };
      const bool tests_memory =
          (statement.is_loop() || statement.kind == Statement::Kind::branch) && touches_memory(statement.expr);
      if (tests_memory) add_place(Edit::Kind::fence_inside, inner_depth);
      if (tests_memory && !statement.is_loop() && !statement.other.empty())
        add_place(Edit::Kind::fence_inside_else, inner_depth);
      visit(statement.body, inner_depth, true);
      visit(statement.other, inner_depth, !statement.is_loop());

      if (has_room && has_access(statement)) add_place(Edit::Kind::fence_after, loop_depth);
    }
  }
};

struct EditApplier {
  const std::vector<Edit>& edits;
  int thread = 0;
  int statements = 0;

  std::optional<Order> wanted(Edit::Kind kind, int statement, int access = -1) const {
    std::optional<Order> order;
    for (const Edit& edit : edits)
      if (edit.thread == thread && edit.statement == statement && edit.kind == kind &&
          (kind != Edit::Kind::order || edit.access == access))
        order = strongest(order.value_or(edit.order), edit.order);
    return order;
  }

  void visit(Block& block) {
    for (std::size_t at = 0; at < block.size(); ++at) {
      Statement& statement = block[at];
      const int number = statements++;
      if (const auto order = wanted(Edit::Kind::order, number)) statement.order = strongest(statement.order, *order);
      int accesses = 0;
      for_each_expr(statement.expr, [&](Expr& expr) {
        const auto order = expr.is_access() ? wanted(Edit::Kind::order, number, accesses++) : std::nullopt;
        if (!order) return;
        expr.order = strongest(expr.order, *order);
        expr.failure_order = strongest(expr.failure_order, read_part(*order));
      });
      visit(statement.body);
      visit(statement.other);
      const auto insert = [&, line = statement.line](Edit::Kind kind, Block& into, std::size_t position) {
        const auto order = wanted(kind, number);
        if (order)
          into.insert(into.begin() + static_cast<std::ptrdiff_t>(position),
                      {.kind = Statement::Kind::fence, .line = line, .order = *order});
        return order.has_value();
      };
      insert(Edit::Kind::fence_inside, statement.body, 0);
      insert(Edit::Kind::fence_inside_else, statement.other, 0);
      if (insert(Edit::Kind::fence_after, block, at + 1)) ++at;
    }
  }
};

}  // namespace

std::vector<Edit> possible_edits(const Test& test) {
  EditLister lister{!test.dialect->is_close_to_the_machine};
  for (; lister.thread < count_of(test.threads); ++lister.thread) {
    lister.statements = 0;
    lister.visit(test.threads[lister.thread].body, 0, true);
  }
  return lister.edits;
}

Test apply_edits(Test test, const std::vector<Edit>& edits) {
  for (int thread = 0; thread < count_of(test.threads); ++thread)
    EditApplier{edits, thread}.visit(test.threads[thread].body);
  return test;
}

std::pair<Test, std::vector<Edit>> strip_ordering(Test test) {
  std::vector<Edit> edits;
  for (int thread = 0; thread < count_of(test.threads); ++thread) {
    int statements = 0;
    for_each_statement(test.threads[thread].body, [&](Statement& statement) {
      Edit edit{.thread = thread, .statement = statements++, .line = statement.line};
      const auto strip = [&](Order& order) {
        if (order <= Order::relaxed) return;
        edit.order = std::exchange(order, Order::relaxed);
        edit.cost = static_cast<int>(edit.order);
        edits.push_back(edit);
      };
      strip(statement.order);
      for_each_expr(statement.expr, [&](Expr& expr) {
        if (!expr.is_access()) return;
        ++edit.access;
        if (expr.is_fixed) return;
        strip(expr.order);
        expr.failure_order = Order::relaxed;
      });
    });
  }
  return {std::move(test), std::move(edits)};
}

}  // namespace fenceline::checker
