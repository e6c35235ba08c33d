// The C reader against GCC and Clang, and what it must refuse.
#include <fmt/format.h>

#include "checker/models/models.hpp"
#include "harness.hpp"
#include "language/dialects/dialects.hpp"
#include "language/syntax/print.hpp"
#include "oracle/c_programs.hpp"
#include "random_tests.hpp"

namespace fenceline {
namespace {

std::set<std::string> states_under_sc(const language::Test& test) {
  std::set<std::string> states;
  for (const State& state : explore(test, sequential_consistency()).states) states.insert(state_text(test, state));
  return states;
}

// Prints the final state as state_text does.
std::string call_and_print(const language::Test& test, unsigned seed) {
  std::string code = fmt::format("P0_{}();", seed);
  for (const Observed& observed : test.observed) {
    const std::string name = name_of(test, observed);
    code += fmt::format(R"( printf("{}=%{}; ", (long){});)", name, type_of(test, observed).is_signed ? "ld" : "lu",
                        name.starts_with('[') ? name.substr(1, name.size() - 2) : name);
  }
  return code + " puts(\"\");\n";
}

class CReader : public Shell, public testing::WithParamInterface<bool> {};

TEST_P(CReader, GivesTheStateThatGccAndClangGive) {
  if (UNDER_QEMU) GTEST_SKIP() << "it needs native compilers";
  const bool is_cpp = GetParam();
  std::string source =
      is_cpp ? "#include <atomic>\nusing namespace std;\n" : "#include <stdatomic.h>\n#include <stdbool.h>\n";
  source += "#include <stdint.h>\n#include <stdio.h>\n";
  std::string calls;
  std::vector<std::pair<std::string, std::set<std::string>>> readings;
  const unsigned seeds = seeds_for_oracle(200);
  for (unsigned seed = 1; seed <= seeds; ++seed) {
    const CProgram program = random_c_program(seed, is_cpp);
    const std::string text =
        fmt::format("C t\n{{}}\n{}locations [{};]\nexists (true)\n", program.code, join(program.observed, "; "));
    const std::string refusal = error_of([&] {
      const language::Test test = parsed(text);
      readings.emplace_back(text, states_under_sc(test));
      EXPECT_EQ(
          error_of([&] { EXPECT_EQ(states_under_sc(parsed(print_litmus(test))), readings.back().second) << text; }), "")
          << text;
      source += fmt::format("#define P0 P0_{}\n{}#undef P0\n", seed, program.code);
      calls += call_and_print(test, seed);
    });
    EXPECT_TRUE(refusal.empty() || contains(refusal, "order that C leaves open") || contains(refusal, "limit"))
        << refusal << text;
  }
  EXPECT_GT(readings.size(), seeds / 2);
  RecordProperty("compared", static_cast<int>(readings.size()));
  RecordProperty("with_one_state", static_cast<int>(std::ranges::count_if(
                                       readings, [](const auto& one) { return one.second.size() == 1; })));

  write("all.c", source + "int main(void) {\n" + calls + "}\n");
  int compilers = 0;
  for (const std::string& compiler : is_cpp ? Strings{"g++", "clang++"} : Strings{"gcc", "clang"}) {
    if (run("command -v " + compiler).status != 0) continue;
    ++compilers;
    const Reply reply = run(
        fmt::format("{} -w -fwrapv -x {} all.c && ./a.out", compiler, is_cpp ? "c++ -std=c++20 -Wno-narrowing" : "c"));
    const Strings states = split_lines(reply.out);
    ASSERT_EQ(states.size(), readings.size()) << reply.err.substr(0, 2000);
    for (std::size_t i = 0; i < states.size(); ++i)
      EXPECT_TRUE(readings[i].second.contains(std::string(trim(states[i])))) << compiler << " gives\n"
                                                                             << states[i] << "\nand not\n"
                                                                             << *readings[i].second.begin() << "\n"
                                                                             << readings[i].first;
  }
  EXPECT_GT(compilers, 0);
}

INSTANTIATE_TEST_SUITE_P(Languages, CReader, testing::Bool(),
                         [](const auto& is_cpp) { return is_cpp.param ? "Cpp" : "C"; });

std::string lone_thread(const std::string& before, const std::string& body) {
  return fmt::format("C t\n{{ y = 0; }}\n{}\nP0(atomic_int* x) {{\n{}\n}}\nexists (0:r=0)", before, body);
}

TEST(COperands, AreTakenInEveryOrderThatCAllows) {
  const auto count = [](const std::string& before, const std::string& value) {
    return states_under_sc(
               parsed(lone_thread("#define NEXT atomic_fetch_add(x, 1)\n" + before, "int r = " + value + ";")))
        .size();
  };
  EXPECT_EQ(count("", "100 * NEXT + 10 * NEXT + NEXT"), 6U);
  EXPECT_EQ(count("int three(int a, int b, int c) { return 100 * a + 10 * b + c; }", "three(NEXT, NEXT, NEXT)"), 6U);
  // Nothing falls between two accesses of a helper.
  EXPECT_EQ(count("int two(atomic_int* x) { return 100 * NEXT + 10 * NEXT; }", "two(x) + NEXT"), 4U);
  EXPECT_EQ(count("", "(NEXT < 9 && NEXT == 2) * 10 + NEXT"), 3U);
}

TEST(COperands, WhatIsNotUnderstoodIsRefusedWithItsLine) {
  for (const auto& [text, named] : std::vector<std::pair<std::string, std::string>>{
           {lone_thread("", "int r = 0; int s = r++ + r;"), "order that C leaves open"},
           {lone_thread("", "int r = 0; { int r = 1; }"), "names more than one thing"},
           {lone_thread("", "y = 1;"), "does not declare"},
           {lone_thread("int f(int);", "int r = f(1);"), "never defined"},
           {lone_thread("int g; int h = g;", ""), "expected a constant"},
           {lone_thread("", "int r = 0; // a path\\\nr = 1;"), "backslash"},
           {lone_thread("void f(long& v) {}", "int r = 0; f(r);"), "another type"},
           {replace_all(lone_thread("", ""), "y = 0", "y = 010"), "octal"},
           {replace_all(lone_thread("", "int r = 1;"), "r=0", "r=−1"), "write -"}}) {
    const std::string error = error_of([&, source = text] { parsed(source); });
    EXPECT_TRUE(mentions(error, named));
    EXPECT_TRUE(error.starts_with("test.litmus:")) << error;
  }
}

TEST(CHelpers, CallsThatMultiplyMeetALimit) {
  std::string helpers = "void f0() {}\n";
  for (int level = 1; level < 8; ++level)
    helpers += fmt::format("void f{}() {{ {}}}\n", level, join(Strings(30, fmt::format("f{}(); ", level - 1)), ""));
  EXPECT_TRUE(mentions(error_of([&] { parsed(lone_thread(helpers, "f7();")); }), "limit of 1000 calls"));
}

TEST(CRaces, FollowTheTypeOfWhatIsAccessed) {
  const auto races = [](const std::string& parameter, const std::string& body) {
    return explore(
               parsed(fmt::format("C t\n{{}}\nP0({0}) {{ {1} }}\nP1({0}) {{ {1} }}\nexists (true)", parameter, body)),
               model_named("c++"))
        .racy;
  };
  EXPECT_FALSE(races("std::atomic<int>* x", "auto* p = x; *p = 1;"));
  EXPECT_TRUE(races("std::atomic<int>** x", "*x = nullptr;"));
  EXPECT_TRUE(races("atomic_int* x", "*x = 1;")) << "as in herd7";
}

TEST(CRaces, ATestWithOnlyPlainAccessesIsAKernelTestToo) {
  EXPECT_EQ(in_language(parsed(lone_thread("", "*x = 1;")), "Linux").value().dialect->name, "Linux");
  EXPECT_FALSE(in_language(parsed(lone_thread("", "atomic_store(x, 1);")), "Linux"));
}

}  // namespace
}  // namespace fenceline
