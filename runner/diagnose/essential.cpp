#include "diagnose/essential.hpp"

#include "diagnose/choice.hpp"
#include "diagnose/judge.hpp"
#include "support/lookup.hpp"

namespace fenceline {
namespace {

EssentialOrdering essential_in_source(const Program& program, const Model& model, SearchLimits limits) {
  const auto stripped = strip_ordering(program);
  const std::vector<Edit>& edits = stripped.second;
  const auto with = [&](const Choice& choice) { return apply_edits(stripped.first, chosen(edits, choice)); };
  Judge judge(model, limits);
  Choice needed;
  Exploration check;
  do {
    needed = minimal_choice(edits, [&](const Choice& choice) {
      const Exploration result = judge.quickly(with(choice), Goal::first_forbidden);
      return result.exhausted && !result.reaches_forbidden;
    });
    check = judge.fully(with(needed), Goal::first_forbidden);
  } while (check.reaches_forbidden && judge.learn_from(check));

  EssentialOrdering essential{.is_minimal = check.allowed() == false};
  for (const Edit& edit : essential.is_minimal ? chosen(edits, needed) : edits)
    add_once(essential.lines, std::pair(edit.thread, edit.line));
  // These cannot be weakened, so they stay whether or not they are needed.
  for (int thread = 0; thread < count_of(program.threads); ++thread)
    for_each_statement(program.threads[thread].body, [&](const Statement& statement) {
      if (statement.call.empty() && !(statement.expr.is_fixed && statement.expr.order > Order::relaxed)) return;
      add_once(essential.lines, std::pair(thread, statement.line));
      essential.is_minimal = false;
    });
  std::ranges::sort(essential.lines);
  return essential;
}

EssentialOrdering essential_in_assembly(Program program, const Model& model, SearchLimits limits) {
  EssentialOrdering essential;
  const Judge judge(model, limits);
  for (int thread = 0; thread < count_of(program.threads); ++thread) {
    for (Instruction& instruction : program.threads[thread].code) {
      // A locked instruction has no weaker form.
      const bool is_fence = instruction.opcode == Opcode::fence;
      if (!is_fence && (instruction.order == Order::relaxed || instruction.order == Order::seq_cst)) continue;
      const Instruction original = instruction;
      instruction.order = Order::relaxed;
      if (is_fence) instruction.opcode = Opcode::nop;
      const std::optional<bool> allowed = judge.fully(program, Goal::first_forbidden).allowed();
      if (allowed == false) continue;
      instruction = original;
      essential.lines.emplace_back(thread, instruction.line);
      essential.is_minimal &= allowed.has_value();
    }
  }
  return essential;
}

}  // namespace

EssentialOrdering essential_ordering(const Program& program, const Model& model, SearchLimits limits) {
  return program.dialect->is_assembly() ? essential_in_assembly(program, model, limits)
                                        : essential_in_source(program, model, limits);
}

}  // namespace fenceline
