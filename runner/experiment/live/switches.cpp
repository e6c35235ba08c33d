#include "experiment/live/switches.hpp"

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "language/dialects/dialects.hpp"
#include "language/ir/variant.hpp"
#include "language/syntax/parse.hpp"
#include "language/syntax/print.hpp"

namespace fenceline::experiment {

namespace {

using language::Block;
using language::Expr;
using language::Order;
using language::Statement;

bool can_change(const Expr& expr) { return expr.is_access() && expr.order != Order::plain && !expr.is_fixed; }

std::size_t indentation(const record::CodeLine& line) { return line.text.find_first_not_of(' '); }
bool closes_block(const record::CodeLine& line) { return trim(line.text).starts_with('}'); }

std::vector<const Statement*> statements_on(const Block& body, int line) {
  std::vector<const Statement*> found;
  for_each_statement(body, [&](const Statement& statement) {
    if (statement.line == line && statement.kind != Statement::Kind::comment) found.push_back(&statement);
  });
  return found;
}

// The last row before a closing brace that has a statement of the block itself.
const SwitchRow* last_in_block(const std::vector<SwitchRow>& rows, std::size_t brace) {
  const std::size_t outer = indentation(rows[brace].code);
  for (std::size_t at = brace; at-- > 0 && indentation(rows[at].code) > outer;)
    if (indentation(rows[at].code) == outer + 2 && !rows[at].statements.empty()) return &rows[at];
  return nullptr;
}

std::vector<SwitchRow> rows_of(const language::Thread& thread, const std::vector<record::CodeLine>& lines) {
  std::vector<SwitchRow> rows;
  for (const record::CodeLine& line : lines)
    if (!record::brief_code(line.text).empty()) rows.push_back({line, statements_on(thread.body, line.number)});
  for (std::size_t at = 0; at < rows.size(); ++at) {
    SwitchRow& row = rows[at];
    // A do loop begins on one line, and shows its condition on another.
    if (trim(row.code.text).starts_with("} while") && row.statements.empty()) {
      std::size_t head = at - 1;
      while (indentation(rows[head].code) > indentation(row.code)) --head;
      std::swap(row.statements, rows[head].statements);
    }
  }
  for (std::size_t at = 0; at < rows.size(); ++at) {
    SwitchRow& row = rows[at];
    for (const Statement* statement : row.statements) {
      row.is_fence |= statement->kind == Statement::Kind::fence;
      for_each_expr(statement->expr, [&](const Expr& expr) { row.has_order |= can_change(expr); });
    }
    row.has_order |= row.is_fence;
    const bool has_place = closes_block(row.code) ? last_in_block(rows, at) != nullptr
                                                  : !statements_on(thread.body, row.code.number).empty();
    row.has_gap_before = at > 0 && has_place && !row.is_fence && !rows[at - 1].is_fence;
  }
  return rows;
}

// Calls `change` with the block that holds the statement, and the statement's place in it.
template <class Change>
bool change_at(Block& block, const Statement* target, const Change& change) {
  for (auto at = block.begin(); at != block.end(); ++at) {
    if (&*at == target) {
      change(block, at);
      return true;
    }
    if (change_at(at->body, target, change) || change_at(at->other, target, change)) return true;
  }
  return false;
}

Order next_in(std::initializer_list<Order> cycle, Order order) {
  const Order* now = std::ranges::find(cycle, order);
  return now == cycle.end() || now + 1 == cycle.end() ? *cycle.begin() : now[1];
}

void give_next_order(Statement& statement, const language::Dialect& dialect) {
  using enum Order;
  if (statement.kind == Statement::Kind::fence) {
    const bool is_portable = dialect.is_portable();
    statement.compiler_only = false;
    // With streaming stores, the lesson is in the difference between a release fence and an sfence.
    const bool becomes_sfence = !is_portable && statement.order == release && statement.call.empty();
    statement.call = becomes_sfence ? language::store_fence_call() : std::string_view();
    if (is_portable) statement.order = next_in({seq_cst, acq_rel, release, acquire}, statement.order);
    if (!is_portable && !becomes_sfence) statement.order = next_in({seq_cst, release}, statement.order);
  }
  for_each_expr(statement.expr, [](Expr& access) {
    if (!can_change(access)) return;
    Order next = next_in({relaxed, acquire, release, acq_rel, seq_cst}, access.order);
    if (access.kind == Expr::Kind::load) next = next_in({relaxed, acquire, seq_cst}, access.order);
    if (access.kind == Expr::Kind::store) next = next_in({relaxed, release, seq_cst}, access.order);
    language::set_order(access, next);
  });
}

void add_fence(Block& body, const std::vector<SwitchRow>& rows, std::size_t row, const language::Dialect& dialect) {
  const bool is_at_end = closes_block(rows[row].code);
  const Statement* neighbour =
      is_at_end ? last_in_block(rows, row)->statements.back() : statements_on(body, rows[row].code.number).front();
  Statement fence{.kind = Statement::Kind::fence, .order = Order::seq_cst};
  if (!dialect.is_portable())
    fence = {.kind = fence.kind, .order = Order::release, .call = language::store_fence_call()};
  // A for loop's step stands on the loop's line, but inside it.
  if (is_at_end)
    for (const Statement* statement : last_in_block(rows, row)->statements)
      if (statement->is_loop()) neighbour = statement;
  change_at(body, neighbour, [&](Block& block, Block::iterator at) { block.insert(at + is_at_end, fence); });
}

}  // namespace

std::vector<std::vector<SwitchRow>> switch_rows(const language::Test& test) {
  const auto lines = record::lines_of_threads(language::print_litmus(test));
  std::vector<std::vector<SwitchRow>> threads;
  threads.reserve(lines.size());
  for (std::size_t thread = 0; thread < lines.size(); ++thread)
    threads.push_back(rows_of(test.threads[thread], lines[thread]));
  return threads;
}

language::Test switched(language::Test test, Switch what, int thread, int row) {
  const auto threads = switch_rows(test);
  if (thread < 0 || thread >= count_of(threads) || row < 0 || row >= count_of(threads[thread]))
    throw BadInput("the test has no such line");
  const SwitchRow& clicked = threads[thread][row];
  Block& body = test.threads[thread].body;
  if (what == Switch::add_fence && clicked.has_gap_before) {
    add_fence(body, threads[thread], row, *test.dialect);
  } else if (what == Switch::remove_fence && clicked.is_fence) {
    change_at(body, clicked.statements[0], [](Block& block, Block::iterator at) { block.erase(at); });
  } else if (what == Switch::next_order && clicked.has_order) {
    for (const Statement* statement : clicked.statements)
      change_at(body, statement, [&](Block&, Block::iterator at) { give_next_order(*at, *test.dialect); });
  } else {
    throw BadInput("that line has no such switch");
  }
  test.file_bytes.reset();
  return language::with_printed_lines(std::move(test));
}

}  // namespace fenceline::experiment
