// An explanation is a claim: its trace must replay, its advice must work, and what it credits must be needed.
#include <iostream>
#include <regex>

#include "base/support/lookup.hpp"
#include "experiment/explain/explain.hpp"
#include "harness.hpp"
#include "language/syntax/print.hpp"
#include "oracle/generator.hpp"
#include "oracle/story_replay.hpp"
#include "random_tests.hpp"
#include "report/terminal/views.hpp"

namespace fenceline {
namespace {

constexpr SearchLimits oracle_limits{.states = 10'000};

// The test, asking for a state that only reordering gives to its weakest variant. Empty if there is none.
std::optional<language::Test> asking_for_a_weak_state(language::Test test, unsigned seed) {
  const language::Test weakest =
      rewrite(test, {test.dialect->is_assembly() ? OrderChoice::as_written : OrderChoice::relaxed, FenceChoice::none});
  std::vector<language::State> weak;
  std::ranges::set_difference(explore(weakest, governing_model(*test.dialect), Goal::all_states, oracle_limits).states,
                              explore(weakest, model_named("sc")).states, std::back_inserter(weak));
  if (weak.empty()) return std::nullopt;
  test.quantifier = Quantifier::exists;
  test.condition = {};
  for (const Value value : weak[seed % weak.size()])
    test.condition.parts.push_back({Proposition::Kind::equals_value, count_of(test.condition.parts), value});
  return parsed(print_litmus(test));
}

std::vector<language::Test> catalogue_tests(std::initializer_list<Variant> variants) {
  std::vector<language::Test> tests;
  for (const CatalogueEntry& entry : catalogue())
    for (const Variant variant : variants) tests.push_back(parsed(print_litmus(rewrite(load(entry), variant))));
  return tests;
}

void add_random_tests(std::vector<language::Test>& tests, std::initializer_list<const char*> dialects, unsigned seeds) {
  for (const char* dialect : dialects)
    for (unsigned seed = 1; seed <= seeds_for_oracle(seeds); ++seed)
      if (auto test = asking_for_a_weak_state(parsed(generated_test(dialect, seed)), seed))
        tests.push_back(std::move(*test));
}

TEST(ExplanationOracle, EveryTraceReplays) {
  std::vector<language::Test> tests = catalogue_tests({unfenced, {OrderChoice::acq_rel, FenceChoice::none}});
  add_random_tests(tests, {"C", "X86", "AArch64", "RISCV", "Linux"}, 150);
  std::map<std::string, int> replayed;
  for (const language::Test& test : tests)
    for (const Model* model : all_models()) {
      if (!applies_to(*model, *test.dialect)) continue;
      const auto finding = explain_witness(test, *model, explore(test, *model, Goal::witnesses, oracle_limits));
      if (!finding) continue;
      ++replayed[finding->model];
      ASSERT_EQ(fault_in_story(test, *finding), "") << print_litmus(test) << explanation_text(narrate(*finding), {});
    }
  for (const char* name : {"sc", "tso", "pso", "pram", "armv8", "rvwmo", "c++"}) EXPECT_GT(replayed[name], 10) << name;
  for (const auto& [model, count] : replayed) std::cout << count << " traces under " << model << "\n";
}

TEST(ExplanationOracle, ATraceWithTwoStepsSwappedOrAValueChangedDoesNot) {
  for (const auto& [name, model] : {std::pair{"SB", "tso"}, {"MP", "armv8"}}) {
    const language::Test test = from_catalogue(name, unfenced);
    const Finding finding = explain(test, model_named(model));
    ASSERT_EQ(fault_in_story(test, finding), "");
    Finding swapped = finding;
    std::iter_swap(swapped.steps.end() - 1, swapped.steps.end() - 2);
    EXPECT_NE(fault_in_story(test, swapped), "") << name;
    Finding changed = finding;
    changed.steps.at(1).action.read = "7";
    EXPECT_NE(fault_in_story(test, changed), "") << name;
  }
}

// As a reader would, in an editor.
std::string with_advice_followed(const std::string& source, const std::vector<Advice>& advice) {
  Strings lines = split_lines(source);
  for (const auto& [kind, where] : advice) {
    std::string& line = lines.at(where.place.line - 1);
    const std::string& code = where.place.source;
    if (kind == Advice::Kind::add_after) line += "\n" + code;
    if (kind == Advice::Kind::add_before) line.insert(0, code + "\n");
    if (kind == Advice::Kind::replace) line = code.substr(0, code.find("... }"));
  }
  return join(lines, "\n") + "\n";
}

TEST(ExplanationOracle, TheAdviceWorks) {
  std::vector<language::Test> tests = catalogue_tests({unfenced});
  std::erase_if(tests, [](const language::Test& test) { return test.threads.size() > 2 && has_loop(test.threads[0]); });
  add_random_tests(tests, {"C"}, 60);
  int followed = 0;
  for (const language::Test& test : tests)
    for (const char* name : {"tso", "armv8", "c++"}) {
      if (!applies_to(model_named(name), *test.dialect) ||
          !explore(test, model_named(name), Goal::first_failure, oracle_limits).fails())
        continue;
      const Finding finding = explain(test, model_named(name), oracle_limits);
      if (finding.advice.empty()) continue;
      ++followed;
      const std::string changed = with_advice_followed(print_litmus(test), finding.advice);
      const Exploration after = explore(parsed(changed), model_named(name), Goal::first_failure);
      EXPECT_TRUE(after.is_proof() && !after.fails()) << changed << explanation_text(narrate(finding), {});
    }
  EXPECT_GT(followed, 40);
  std::cout << followed << " pieces of advice\n";
}

bool is_allowed_with_only(const language::Test& test, const std::set<int>& kept, const Model& model) {
  static const std::regex order(R"(memory_order_\w+)");
  Strings lines = split_lines(print_litmus(test));
  for (int line = 1; line <= count_of(lines); ++line)
    if (!kept.contains(line)) lines[line - 1] = std::regex_replace(lines[line - 1], order, "memory_order_relaxed");
  return explore(parsed(join(lines, "\n")), model, Goal::first_forbidden).reaches_forbidden;
}

TEST(ExplanationOracle, TheOrdersThatAreCreditedAreEnoughAndEachIsNeeded) {
  std::vector<language::Test> tests =
      catalogue_tests({{OrderChoice::relaxed, FenceChoice::seq_cst}, {OrderChoice::seq_cst, FenceChoice::none}});
  std::erase_if(tests, [](const language::Test& test) {
    return std::ranges::any_of(test.threads, has_loop) || !test.dialect->is_portable();
  });
  add_random_tests(tests, {"C"}, 150);
  int credits = 0;
  for (const language::Test& test : tests)
    for (const char* name : {"tso", "armv8", "c++"}) {
      const Model& model = model_named(name);
      if (explore(test, model, Goal::first_failure).fails()) continue;
      const Finding finding = explain(test, model);
      std::set<int> credited;
      for (const auto& [where, role] : std::get<RuledOut>(finding.claim).lines)
        if (role == OrderingLine::Role::order) credited.insert(where.place.line);
      EXPECT_FALSE(is_allowed_with_only(test, credited, model)) << name << print_litmus(test);
      for (const int line : credited) {
        std::set<int> fewer = credited;
        fewer.erase(line);
        EXPECT_TRUE(is_allowed_with_only(test, fewer, model)) << name << " line " << line << print_litmus(test);
        ++credits;
      }
    }
  EXPECT_GT(credits, 50);
  std::cout << credits << " credited lines\n";
}

// "P1 dependency LDR ...", for each line that is credited.
Strings credits_in(const std::string& head, const Strings& threads, const std::string& condition, const char* model) {
  const Finding finding = explain(parsed(head + assembly_columns(threads) + condition), model_named(model));
  constexpr std::array roles{"order", "dependency", "update", "fixed"};
  Strings credits;
  for (const auto& [where, role] : std::get<RuledOut>(finding.claim).lines)
    credits.push_back(thread_name(where.thread) + " " + roles.at(static_cast<std::size_t>(role)));
  return credits;
}

TEST(ExplanationOracle, DependenciesAndLockedInstructionsAreCreditedWhereTheyAreNeeded) {
  const std::string arm = "AArch64 t\n{ 0:X1=x; 0:X3=y; 1:X1=x; 1:X3=y; }\n";
  const std::string writer = "MOV W0,#1;STR W0,[X1];DMB ST;STR W0,[X3]";
  const std::string stale = "exists (1:X0=1 /\\ 1:X4=0)";
  EXPECT_EQ(credits_in(arm, {writer, "LDR W0,[X3];AND W2,W0,#8;LDR W4,[X1,W2,SXTW]"}, stale, "armv8"),
            (Strings{"P0 order", "P1 dependency"}));
  EXPECT_EQ(credits_in(arm, {writer, "LDR W0,[X3];DMB LD;LDR W4,[X1]"}, stale, "armv8"),
            (Strings{"P0 order", "P1 order"}));
  EXPECT_EQ(credits_in(arm, {"LDR W0,[X1];CBZ W0,END;MOV W2,#1;STR W2,[X3];END:", "LDAR W0,[X3];MOV W2,#1;STR W2,[X1]"},
                       "exists (0:X0=1 /\\ 1:X0=1)", "armv8"),
            (Strings{"P0 dependency", "P1 order"}));
  EXPECT_EQ(
      credits_in("X86 t\n{ 0:EBX=1; }\n", {"XCHG [x],EBX;MOV EAX,[y];LOCK INC [z]", "MOV [y],$1;MFENCE;MOV EAX,[x]"},
                 "exists (0:EAX=0 /\\ 1:EAX=0)", "tso"),
      (Strings{"P0 update", "P1 order"}));
}

TEST(ExplanationOracle, WhatTheCataloguesProseSaysIsSo) {
  struct Claim {
    const char* words;
    OrderChoice order;
    const char* model;  // null for the one that promises the test's behaviour
    bool fails;
  };
  const std::vector<Claim> claims{{"release and acquire are enough", OrderChoice::acq_rel, nullptr, false},
                                  {"release and acquire do not", OrderChoice::acq_rel, nullptr, true},
                                  {"release is not enough", OrderChoice::acq_rel, nullptr, true},
                                  {"it takes seq_cst", OrderChoice::seq_cst, nullptr, false},
                                  {"relaxed order is enough", OrderChoice::relaxed, nullptr, false},
                                  {"needs acquire on the way in", OrderChoice::acq_rel, nullptr, false},
                                  {"arm needs a release", OrderChoice::relaxed, "armv8", true},
                                  {"no fence can help", OrderChoice::relaxed, "sc", true},
                                  {"fails on x86", OrderChoice::relaxed, "tso", true},
                                  {"x86 never", OrderChoice::relaxed, "tso", false},
                                  {"is enough on x86", OrderChoice::relaxed, "tso", false},
                                  {"arm does not", OrderChoice::relaxed, "armv8", true},
                                  {"needs ordering too", OrderChoice::relaxed, "armv8", true}};
  for (const auto& [words, order, model, fails] : claims) {
    int tests = 0;
    for (const CatalogueEntry& entry : catalogue()) {
      if (!contains(lower_case(join(split_words(load(entry).description), " ")), words)) continue;
      ++tests;
      const language::Test test = one_variant({load(entry), &entry}, {{order}, {}}).test;
      EXPECT_EQ(explore(test, model ? model_named(model) : governing_model(*test.dialect), Goal::first_failure).fails(),
                fails)
          << entry.name << ": " << words;
    }
    EXPECT_GT(tests, 0) << words;
  }
}

TEST(ExplanationOracle, PetersonsLockNeedsEachOfItsFences) {
  const Strings lines = split_lines(print_litmus(from_catalogue("peterson")));
  for (std::size_t at = 0; at < lines.size(); ++at) {
    if (!contains(lines[at], "atomic_thread_fence")) continue;
    Strings fewer = lines;
    fewer[at].clear();
    EXPECT_TRUE(explore(parsed(join(fewer, "\n")), model_named("c++"), Goal::first_failure).fails()) << at + 1;
  }
}

}  // namespace
}  // namespace fenceline
