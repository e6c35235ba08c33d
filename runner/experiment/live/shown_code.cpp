#include "experiment/live/shown_code.hpp"

#include <fmt/format.h>

#include "base/machine/processor.hpp"
#include "base/support/lookup.hpp"
#include "language/emit/annotation.hpp"
#include "language/emit/standard_mapping.hpp"
#include "language/syntax/print.hpp"

namespace fenceline::experiment {
namespace {

using language::Architecture;
using language::Statement;

Strings standard_code(const SwitchRow& row, Architecture architecture) {
  Strings instructions;
  const auto add = [&](const Strings& more) { instructions.insert(instructions.end(), more.begin(), more.end()); };
  const auto add_accesses = [&](const auto& self, const language::Expr& expr) -> void {
    for (const language::Expr& operand : expr.args) self(self, operand);
    if (expr.is_access()) add(standard_instructions(architecture, expr));
  };
  for (const Statement* statement : row.statements) {
    if (statement->kind == Statement::Kind::fence) add(standard_instructions(architecture, *statement));
    add_accesses(add_accesses, statement->expr);
  }
  return instructions;
}

std::map<const Statement*, Strings> real_code(const language::Test& test, int thread, std::string_view listing) {
  std::map<int, Strings> by_number = language::instructions_by_statement(listing, test);
  std::map<const Statement*, Strings> code;
  for_each_statement(test.threads[thread].body, [&](const Statement& statement) {
    if (statement.kind != Statement::Kind::comment) code.emplace(&statement, by_number[count_of(code)]);
  });
  return code;
}

// Empty where the column has nothing to say: the test is not for that processor, or its code is not there yet.
Instructions instructions_for(const language::Test& test, const SwitchRow& row, Architecture architecture,
                              const std::map<const Statement*, Strings>& real) {
  const std::string_view name = language::architecture_names.at(static_cast<std::size_t>(architecture));
  if (name != native_architecture)
    return test.dialect->runs_on(name) ? Instructions(standard_code(row, architecture)) : std::nullopt;
  if (real.empty()) return std::nullopt;
  Strings instructions;
  for (const Statement* statement : row.statements)
    instructions.insert(instructions.end(), real.at(statement).begin(), real.at(statement).end());
  return instructions;
}

}  // namespace

Strings shown_architectures() { return {language::architecture_names.begin(), language::architecture_names.end()}; }

std::vector<std::vector<ShownLine>> shown_lines(const Job& job, const Strings& listings) {
  std::vector<std::vector<ShownLine>> threads;
  for (const std::vector<SwitchRow>& rows : switch_rows(job.test)) {
    const int thread = count_of(threads);
    const auto real =
        listings.empty() ? std::map<const Statement*, Strings>{} : real_code(job.test, thread, listings.at(thread));
    std::vector<ShownLine>& lines = threads.emplace_back();
    for (const SwitchRow& row : rows) {
      ShownLine& line = lines.emplace_back(ShownLine{row});
      for (const Architecture architecture : {Architecture::x86_64, Architecture::aarch64, Architecture::riscv64})
        line.instructions.push_back(instructions_for(job.test, row, architecture, real));
    }
  }
  return threads;
}

void require_showable(const Job& job) {
  if (job.test.dialect->name != "C")
    throw BadInput(
        fmt::format("{} is {}, and the live page takes C tests", job.test.name, kind_of_code(*job.test.dialect)));
  require_native(job.test);
}

bool can_compile(const CompilerChoice& choice) {
  try {
    hardware::find_compiler(choice.command, choice.flags);
    return true;
  } catch (const EnvironmentError&) {
    return false;
  }
}

Job variant_numbered(const Job& job, int order, int fence) {
  if (order < 0 || order >= count_of(order_names()) || fence < 0 || fence >= count_of(fence_names()))
    throw BadInput("there is no such variant");
  return make_job(job.written, {static_cast<language::OrderChoice>(order), static_cast<language::FenceChoice>(fence)});
}

bool is_same_test(const Job& job, const record::RunRecord& own, const record::RunRecord& other) {
  if (!other.fingerprint.empty()) return other.fingerprint == own.fingerprint;
  if (other.test != own.test || record::condition_shape(other.condition) != record::condition_shape(own.condition))
    return false;
  const VariantLists named = parse_variant_lists(other.order, other.fence);
  return language::canonical_text(language::rewrite(job.written, {named.orders[0], named.fences[0]})) ==
         language::canonical_text(job.test);
}

}  // namespace fenceline::experiment
