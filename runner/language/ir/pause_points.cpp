#include "language/ir/pause_points.hpp"

#include "base/support/lookup.hpp"

namespace fenceline::language {

namespace {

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
