// Reads the columns of an assembly test.
#include <fmt/format.h>

#include <array>

#include "base/support/lookup.hpp"
#include "language/syntax/assembly.hpp"
#include "language/syntax/limits.hpp"

namespace fenceline::language {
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

// No file can give a label these names, so none of its own clashes with one.
constexpr std::string_view relative_prefix = "+";
constexpr std::string_view end_name = "+end";

Operand label_named(Thread& thread, const std::string& name) {
  add_once(thread.labels, name);
  return {.kind = Operand::Kind::label, .value = std::ranges::find(thread.labels, name) - thread.labels.begin()};
}

bool is_instruction(const Instruction& line) { return line.opcode != Opcode::label; }

// A number may be used again, so its name says which use this is: the next one, or that many before it.
std::string numbered_label(const Thread& thread, std::string_view number, int back) {
  const std::string prefix = fmt::format(".Ln{}_", number);
  const auto defined = std::ranges::count_if(thread.code, [&](const Instruction& line) {
    return !is_instruction(line) && thread.labels[line.operands[0].value].starts_with(prefix);
  });
  return prefix + std::to_string(defined - back);
}

// Puts a label before each instruction that a branch names by its place.
void place_relative_labels(Draft& draft, Thread& thread) {
  const auto instructions = std::ranges::count_if(thread.code, is_instruction);
  for (int label = 0; label < count_of(thread.labels); ++label) {
    std::string& name = thread.labels[label];
    if (!name.starts_with(relative_prefix)) continue;
    auto before = name == end_name ? instructions : std::stol(name);
    if (before > instructions) draft.in.fail(draft.in.peek(), "a relative branch leads out of its thread");
    name = fmt::format(".Lat{}", label);
    const auto place = std::ranges::find_if(
        thread.code, [&](const Instruction& line) { return is_instruction(line) && before-- == 0; });
    thread.code.insert(place, {.opcode = Opcode::label, .operands = {{.kind = Operand::Kind::label, .value = label}}});
  }
}

void parse_cell(Draft& draft, int index, ParseInstruction parse_instruction) {
  Scanner& in = draft.in;
  Thread& thread = draft.test.threads[index];
  const auto add = [&](const Token& start, Instruction instruction) {
    if (count_of(thread.code) >= limits::statements_per_thread)
      in.fail(start,
              fmt::format("P{} has more than the limit of {} instructions", index, limits::statements_per_thread));
    instruction.line = start.line;
    thread.code.push_back(std::move(instruction));
  };
  while (in.peek().kind != Token::Kind::symbol && in.peek_second().text == ":") {
    const Token name = in.take();
    in.take();
    const Instruction label{
        .opcode = Opcode::label,
        .operands = {label_named(
            thread, name.kind == Token::Kind::number ? numbered_label(thread, name.text, 0) : std::string(name.text))}};
    if (branch_target(thread.code, label) >= 0)
      in.fail(name, fmt::format("P{} has the label '{}' twice", index, name.text));
    add(name, label);
  }
  if (in.at("|") || in.at(";")) return;
  const Token start = in.peek();
  add(start, parse_instruction(draft, index));
}

void check_labels(const Draft& draft, int index) {
  const Thread& thread = draft.test.threads[index];
  for (const Instruction& instruction : thread.code)
    if (is_branch(instruction) && branch_target(thread.code, instruction) < 0)
      draft.in.fail(draft.in.token_at_line(instruction.line),
                    fmt::format("P{} has no label '{}'", index, thread.labels[instruction.operands.back().value]));
}

// x86's locked no-op on the stack clears the carry. Its other flags describe a word of the stack, which no test knows.
void check_flags(const Draft& draft, int index) {
  const std::vector<Instruction>& code = draft.test.threads[index].code;
  const std::vector<bool> unknown = reached_after(
      code, [](const Instruction& fence) { return fence.opcode == Opcode::fence && fence.sets_flags; },
      [](const Instruction& other) { return other.opcode != Opcode::fence && other.sets_flags; });
  for (int at = 0; at < count_of(code); ++at)
    if (unknown[at] && !has(std::array{Flag::always, Flag::below, Flag::not_below}, code[at].flag))
      draft.in.fail(draft.in.token_at_line(code[at].line),
                    fmt::format("in P{}, '{}' tests flags that a locked instruction has set from whatever lay on the "
                                "stack; compare after that instruction, or use mfence, which keeps the flags",
                                index, code[at].mnemonic));
}

}  // namespace

Operand parse_branch_target(Draft& draft, int index) {
  constexpr Value instruction_size = 4;
  Scanner& in = draft.in;
  Thread& thread = draft.test.threads[index];
  const Token start = in.peek();
  if (start.kind == Token::Kind::number && (start.text.ends_with('b') || start.text.ends_with('f')))
    return label_named(
        thread, numbered_label(thread, in.take().text.substr(0, start.text.size() - 1), start.text.ends_with('b')));
  if (!in.accept(".") && !in.accept("#")) return label_named(thread, std::string(in.expect_word("a label").text));
  if (draft.test.dialect->architecture == "x86_64")
    in.refuse(start, "a branch by bytes, where instructions differ in length");
  const bool has_offset = in.accept("+") || in.at("-") || in.peek().kind == Token::Kind::number;
  const Value bytes = has_offset ? in.expect_number() : 0;
  const Value place = std::ranges::count_if(thread.code, is_instruction) + bytes / instruction_size;
  if (bytes % instruction_size != 0 || place < 0) in.fail(start, "this branch leads to no instruction of its thread");
  return label_named(thread, fmt::format("{}{}", relative_prefix, place));
}

Operand end_label(Thread& thread) { return label_named(thread, std::string(end_name)); }

void parse_assembly_threads(Draft& draft, ParseInstruction parse_instruction) {
  Scanner& in = draft.in;
  const int count = parse_column_heads(in);
  require_thread_count(draft, count);
  draft.test.threads.resize(count);
  while (!at_final_part(in)) {
    for (int column = 0; column < count; ++column) {
      parse_cell(draft, column, parse_instruction);
      // A short row is refused: its instructions may be meant for another thread.
      const bool last = column + 1 == count;
      if (!in.accept(last ? ";" : "|"))
        in.fail_expected(last ? "';' to end the row" : fmt::format("'|' before the cell of P{}", column + 1));
    }
  }
  for (int thread = 0; thread < count; ++thread) {
    place_relative_labels(draft, draft.test.threads[thread]);
    check_labels(draft, thread);
    check_flags(draft, thread);
  }
  resolve_addresses(draft);
}

}  // namespace fenceline::language
