// The standard mappings, against what Clang emits for each architecture.
#include "language/emit/standard_mapping.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "harness.hpp"

namespace fenceline {
namespace {

// The mnemonic of each instruction that touches x or orders, with a fence's operands.
Strings compiled_instructions(const std::string& listing) {
  Strings found;
  for (const std::string& line : split_lines(listing)) {
    Strings words = split_words(replace_all(line.substr(0, line.find("<-")), ", ", ","));
    if (!line.starts_with("  ") || words.empty()) continue;
    if (words[0].starts_with("fence") || words[0] == "dmb" || words[0] == "mfence") {
      found.push_back(join(words, " "));
    } else if (contains(line, "(x)") || contains(line, "[x]")) {
      found.push_back(words[0] == "lock" ? "lock " + words[1] : words[0]);
    }
  }
  return found;
}

// A listing has the size in the mnemonic. Clang 14 also gives a seq_cst sc.w an acquire, which the manual does not.
std::string without_size(std::string instruction, Architecture architecture) {
  if (architecture == Architecture::x86_64 && instruction.starts_with("mov")) return "mov";
  if (architecture == Architecture::x86_64 && instruction.ends_with('l')) instruction.pop_back();
  return instruction == "sc.w.aqrl" ? "sc.w.rl" : instruction;
}

class StandardMapping : public Shell, public testing::WithParamInterface<Architecture> {};

TEST_P(StandardMapping, IsWhatClangEmits) {
  if (!run("clang++ --version").out.starts_with("Debian clang version 14") || UNDER_QEMU)
    GTEST_SKIP() << "it needs Debian's Clang 14, since others differ in details that the mappings leave open";
  Strings lines;
  for (const char* order : {"relaxed", "acquire", "release", "acq_rel", "seq_cst"}) {
    const std::string_view name = order;
    if (name != "release" && name != "acq_rel") lines.push_back(fmt::format("r += load(x, {});", order));
    if (name != "acquire" && name != "acq_rel") lines.push_back(fmt::format("store(x, r, {});", order));
    if (name != "relaxed") lines.push_back(fmt::format("fence({});", order));
    lines.push_back(fmt::format("r = fetch_add(x, r, {0}); r = exchange(x, r, {0});", order));
    lines.push_back(fmt::format("cas(x, &r, 1, {});", order));
  }
  const std::string text = c_test({"int r = 1;\n" + join(lines, "\n")}, "exists (0:r=0)");
  write("t.litmus", text);

  const Architecture architecture = GetParam();
  Strings standard;
  const auto add = [&](const Strings& more) { standard.insert(standard.end(), more.begin(), more.end()); };
  for_each_statement(parsed(text).threads[0].body, [&](const Statement& statement) {
    if (statement.kind == Statement::Kind::fence) add(standard_instructions(architecture, statement));
    for_each_expr(statement.expr, [&](const Expr& expr) {
      if (expr.is_access()) add(standard_instructions(architecture, expr));
    });
  });
  const Reply reply =
      run(fmt::format("fenceline show t.litmus --asm --cxx clang++ --cxxflags='--target={}-linux-gnu{}'",
                      architecture_names.at(static_cast<std::size_t>(architecture)),
                      architecture == Architecture::aarch64 ? " -march=armv8.1-a" : ""));
  ASSERT_EQ(reply.status, 0) << reply.err;
  Strings compiled = compiled_instructions(reply.out);
  for (std::string& instruction : compiled) instruction = without_size(instruction, architecture);
  EXPECT_EQ(join(compiled, "\n"), join(standard, "\n")) << reply.out;
}

INSTANTIATE_TEST_SUITE_P(Compilers, StandardMapping,
                         testing::Values(Architecture::x86_64, Architecture::aarch64, Architecture::riscv64));

}  // namespace
}  // namespace fenceline
