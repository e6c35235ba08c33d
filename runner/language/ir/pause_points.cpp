#include "language/ir/pause_points.hpp"

#include "base/support/lookup.hpp"

namespace fenceline::language {

namespace {

// For each instruction, whether an exclusive load may have run before it with no exclusive store since.
std::vector<bool> find_reserved(const std::vector<Instruction>& code) {
  std::vector<bool> reserved(code.size());
  std::vector<int> waiting;
  for (int at = 0; at < count_of(code); ++at)
    if (code[at].opcode == Opcode::load_exclusive) waiting.push_back(at + 1);
  while (!waiting.empty()) {
    const int at = waiting.back();
    waiting.pop_back();
    if (at == count_of(code) || reserved[at]) continue;
    reserved[at] = true;
    if (code[at].opcode == Opcode::store_exclusive) continue;
    waiting.push_back(at + 1);
    if (is_branch(code[at])) waiting.push_back(branch_target(code, code[at]));
  }
  return reserved;
}

void number_accesses(Thread& thread, int most) {
  int next = 0;
  for_each_access(thread.body, [&](Expr& access, const Statement&) {
    if (next < most) access.pause_point = next++;
  });
  const std::vector<bool> reserved = find_reserved(thread.code);
  for (int at = 0; at < count_of(thread.code) && next < most; ++at)
    if (memory_operand(thread.code[at]) && !reserved[at]) thread.code[at].pause_point = next++;
}

}  // namespace

Test with_pause_points(Test test, int most) {
  for (Thread& thread : test.threads) number_accesses(thread, most / count_of(test.threads));
  return test;
}

std::vector<bool> pause_points_of(const Thread& thread) {
  std::vector<bool> writes;
  for_each_access(thread.body, [&](const Expr& access, const Statement&) {
    if (access.pause_point >= 0) writes.push_back(access.kind != Expr::Kind::load);
  });
  for (const Instruction& instruction : thread.code)
    if (instruction.pause_point >= 0) writes.push_back(writes_memory(instruction));
  return writes;
}

}  // namespace fenceline::language
