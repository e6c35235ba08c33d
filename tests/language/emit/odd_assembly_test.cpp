// Odd assembly, held against an assembler for each architecture, against this processor, and against the slow search.
#include "oracle/odd_assembly.hpp"

#include <fmt/format.h>

#include "base/machine/processor.hpp"
#include "checker/models/models.hpp"
#include "harness.hpp"
#include "language/emit/generate.hpp"
#include "oracle/generator.hpp"
#include "random_tests.hpp"
#include "record/file/result_file.hpp"

namespace fenceline {
namespace {

class OddAssembly : public Shell, public testing::WithParamInterface<std::string_view> {
 protected:
  // The texts that fenceline takes, which must be most of them.
  static Strings runnable_tests(unsigned seeds) {
    Strings texts;
    for (unsigned seed = 1; seed <= seeds; ++seed) {
      const std::string text = odd_assembly_test(GetParam(), seed);
      if (error_of([&] { generate_threads(parsed(text)); }).empty()) texts.push_back(text);
    }
    EXPECT_GT(texts.size(), seeds / 2);
    return texts;
  }
};

TEST_P(OddAssembly, WhatIsNotRefusedAssembles) {
  if (run("command -v clang++").status != 0) GTEST_SKIP() << "it needs clang++";
  std::map<std::string, std::string> threads;
  std::string_view architecture;
  for (const std::string& text : runnable_tests(seeds_for_oracle(100))) {
    const language::Test test = paused_form(parsed(text));
    architecture = test.dialect->architecture;
    for (const abi::ThreadSource& thread : generate_threads(test)) threads[thread.symbol] = thread.text;
  }
  std::string source = kernel_prelude();
  for (const auto& [symbol, text] : threads) source += text;
  EXPECT_TRUE(mentions(source, "spilled["));
  write("k.cpp", source);
  const Reply reply = run(fmt::format("clang++ --target={}-linux-gnu -std=c++17 -O0 -w -c k.cpp", architecture));
  EXPECT_EQ(reply.status, 0) << reply.err;
}

// Status 0 means that every state was inside the model.
TEST_P(OddAssembly, RunsWithinItsModel) {
  const Strings texts = runnable_tests(seeds_for_oracle(UNDER_QEMU ? 60 : 200));
  if (!parsed(texts.at(0)).dialect->runs_on(native_architecture)) GTEST_SKIP() << "it needs another processor";
  for (std::size_t i = 0; i < texts.size(); ++i) write(fmt::format("all/{}.litmus", i), texts[i]);
  const Reply reply = run("fenceline run all -n 2k -o out.json");
  EXPECT_EQ(reply.status, 0) << reply.err;
  const std::vector<SavedRun> runs = read_results(read("out.json"), "out.json").runs;
  EXPECT_EQ(runs.size(), texts.size());
  for (const RunRecord& one : runs) EXPECT_TRUE(one.allowed_outcomes) << one.test << " was not held against its model";
}

TEST_P(OddAssembly, NoShortcutChangesItsStates) {
  for (const std::string& text : runnable_tests(seeds_for_oracle(40))) {
    const language::Test test = parsed(text);
    for (const Model* model : {&governing_model(*test.dialect), &model_named("pram"), &model_named("slow")}) {
      const Shortcuts none{
          .twins = false, .early_writes = false, .private_moves = false, .stubborn_sets = false, .known_states = false};
      const Exploration quick = explore(test, *model);
      const Exploration slow = explore(test, *model, Goal::all_states, {.states = 100'000, .shortcuts = none});
      ASSERT_TRUE(quick.is_proof()) << model->name << "\n" << text;
      if (slow.is_proof()) {
        EXPECT_EQ(quick.states, slow.states) << model->name << "\n" << text;
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Dialects, OddAssembly, testing::ValuesIn(odd_dialects),
                         [](const auto& named) { return std::string(named.param); });

std::string assembly_of(const std::string& head, const std::string& code) {
  return head + "\n" + assembly_columns({code}) + "exists (x=1)\n";
}

TEST(StackFence, ClearsTheCarryAndHidesTheOtherFlags) {
  const auto jumping = [](const std::string& between, const std::string& jump) {
    return assembly_of("X86_64 t\n{}",
                       fmt::format("cmpl $1,(x);lock orq $0,(%rsp);{};{} a;movl $1,(x);a:", between, jump));
  };
  EXPECT_EQ(explore(parsed(jumping("nop", "jb")), model_named("tso")).allowed(), true);
  EXPECT_EQ(explore(parsed(jumping("incl %eax", "jne")), model_named("tso")).allowed(), false);
  EXPECT_TRUE(mentions(error_of([&] { parsed(jumping("nop", "jne")); }), "test.litmus:7:"));
}

TEST(Unencodable, IsRefusedWithItsLineAndCanStillBeChecked) {
  for (const std::string& text :
       {assembly_of("X86_64 t\n{}", "movl $y,%eax"), assembly_of("AArch64 t\n{ 0:X1=x; }", "STXR W0,W0,[X1]"),
        assembly_of("AArch64 t\n{ 0:X1=x; }", "LDR W0,[X1,X2,LSL #3]"),
        assembly_of("AArch64 t\n{ 0:X1=x; }", "LDR W0,[X1,#20000]"),
        assembly_of("RISCV t\n{ 0:x1=x; }", "lw x2,4000(x1)")}) {
    const language::Test test = parsed(text);
    EXPECT_TRUE(mentions(error_of([&] { generate_threads(test); }), "on line 4, because")) << text;
  }
}

using AtTheLimits = Shell;

TEST_F(AtTheLimits, AThreadMayUseEveryLocation) {
  if (std::string_view(native_architecture) != "x86_64") GTEST_SKIP() << "only x86 names locations in instructions";
  Strings code;
  for (int location = 0; location < 255; ++location)
    code.push_back(fmt::format("incl (v{0});addl (v{0}),%eax", location));
  write("t.litmus", "X86_64 t\n{}\n" + assembly_columns({join(code, ";") + ";movl %eax,(x)"}) + "exists (x=255)\n");
  EXPECT_EQ(results_of("t.litmus -n 1000").runs.at(0).forbidden, 1000U);
}

TEST_F(AtTheLimits, AFailedLinkGivesTheLinkersReason) {
  write("t.litmus", c_test({"store(x, 1, relaxed);"}, "exists (x=1)"));
  const Reply reply = run("fenceline run t.litmus -n 10 --cxxflags=-lnosuchlibrary");
  EXPECT_EQ(reply.status, 2);
  EXPECT_TRUE(mentions(reply.err, "nosuchlibrary"));
}

}  // namespace
}  // namespace fenceline
