// Reads the columns of an assembly test.
#include <fmt/format.h>

#include "support/lookup.hpp"
#include "syntax/assembly.hpp"
#include "syntax/limits.hpp"

namespace fenceline {
namespace {

int parse_column_heads(Scanner& in) {
  int count = 0;
  do {
    if (in.peek().kind != Token::Kind::word || thread_number(in.peek()) != count)
      in.fail_expected(fmt::format("the thread P{}", count));
    if (++count > limits::threads)
      in.fail(in.peek(), fmt::format("the test has more than the limit of {} threads", limits::threads));
    in.take(Scanner::Mode::assembly);
    if (in.at(":")) in.refuse(in.peek(), "annotated threads");
  } while (in.accept("|"));
  if (!in.accept(";")) in.fail_expected("'|' or ';'");
  return count;
}

void parse_cell(Draft& draft, int index, ParseInstruction parse_instruction) {
  Scanner& in = draft.in;
  Thread& thread = draft.program.threads[index];
  const auto add = [&](const Token& start, Instruction instruction) {
    if (count_of(thread.code) >= limits::statements_per_thread)
      in.fail(start,
              fmt::format("P{} has more than the limit of {} instructions", index, limits::statements_per_thread));
    instruction.line = start.line;
    thread.code.push_back(std::move(instruction));
  };
  while (in.peek().kind == Token::Kind::word && in.peek_second().text == ":") {
    const Token name = in.take();
    in.take();
    const Instruction label{.opcode = Opcode::label, .operands = {label_operand(thread, name)}};
    if (branch_target(thread.code, label) >= 0)
      in.fail(name, fmt::format("P{} has the label '{}' twice", index, name.text));
    add(name, label);
  }
  if (in.at("|") || in.at(";")) return;
  const Token start = in.peek();
  add(start, parse_instruction(draft, index));
}

void check_labels(const Draft& draft, int index) {
  const Thread& thread = draft.program.threads[index];
  for (const Instruction& instruction : thread.code)
    if (is_branch(instruction) && branch_target(thread.code, instruction) < 0)
      draft.in.fail(draft.in.token_at_line(instruction.line),
                    fmt::format("P{} has no label '{}'", index, thread.labels[instruction.operands.back().value]));
}

}  // namespace

Operand label_operand(Thread& thread, const Token& name) {
  add_once(thread.labels, std::string(name.text));
  const auto found = std::find(thread.labels.begin(), thread.labels.end(), name.text);
  return {.kind = Operand::Kind::label, .value = found - thread.labels.begin()};
}

void parse_assembly_threads(Draft& draft, ParseInstruction parse_instruction) {
  Scanner& in = draft.in;
  const int count = parse_column_heads(in);
  require_thread_count(draft, count);
  draft.program.threads.resize(count);
  while (!at_final_part(in)) {
    for (int column = 0; column < count; ++column) {
      parse_cell(draft, column, parse_instruction);
      // A short row is refused: its instructions may be meant for another thread.
      const bool last = column + 1 == count;
      if (!in.accept(last ? ";" : "|"))
        in.fail_expected(last ? "';' to end the row" : fmt::format("'|' before the cell of P{}", column + 1));
    }
  }
  for (int thread = 0; thread < count; ++thread) check_labels(draft, thread);
  resolve_addresses(draft);
}

}  // namespace fenceline
