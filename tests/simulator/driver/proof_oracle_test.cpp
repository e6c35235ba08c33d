// Proofs of seeded random programs, held against the checker, against a sample and against their slow twin.
#include <fmt/format.h>

#include <set>

#include "checker/models/models.hpp"
#include "harness.hpp"
#include "oracle/threaded_programs.hpp"
#include "random_tests.hpp"
#include "simulator/driver/driver.hpp"

namespace fenceline {
namespace {

using Texts = std::set<std::string>;

class RandomProofs : public Shell {
 protected:
  void SetUp() override {
    if (!CAN_SIMULATE || UNDER_QEMU) GTEST_SKIP() << "this build has no simulation";
  }

  // All are built as one program, since compiling takes longer than proving.
  template <class Check>
  void for_each_program(unsigned seeds, Strings (*generate)(unsigned), Check check) {
    std::vector<Strings> all;
    for (unsigned seed = 1; seed <= seeds_for_oracle(seeds); ++seed) all.push_back(generate(seed));
    write("all.c", as_program(all));
    const fs::path runtime = fs::path(PROGRAM).parent_path() / "../lib/fenceline/libfenceline_simulated.so";
    const char* other = std::getenv("ORACLE_COMPILER");
    const std::string compiler = other ? other : "c++";
    program_ = simulator::build_program({{compiler}, contains(run(compiler + " --version").out, "clang"), runtime},
                                        (folder() / "all.c").string(), {}, "", folder());
    for (std::size_t i = 0; i < all.size(); ++i) {
      SCOPED_TRACE(as_litmus(all[i]));
      program_.arguments = {std::to_string(i)};
      check(all[i]);
    }
  }

  // Only one execution is sampled first, so that the proof has to find what there is.
  simulator::Report prove(bool keeps_rounds = false) const {
    return ask({.executions = 1,
                .seconds_for_one = 60,
                .proof_runs = keeps_rounds ? 2000U : 200'000U,
                .keeps_rounds = keeps_rounds});
  }

  simulator::Report ask(simulator::Request request) const {
    request.is_rc11 = true;
    return simulator::ask(program_, request, 1).report;
  }

  static Texts texts_of(const std::vector<record::ProgramOutput>& outputs) {
    Texts texts;
    for (const record::ProgramOutput& output : outputs) texts.insert(output.text);
    return texts;
  }

  // False if the checker met a bound.
  bool agrees_with_checker(const Strings& threads, bool in_count) {
    const language::Test test = parsed(as_litmus(threads));
    const Shortcuts every_graph{
        .twins = false, .seq_cst_is_sc = false, .repeated_stores = false, .known_states = false};
    const Exploration expected =
        explore(test, model_named("rc11"), Goal::all_states,
                {.most_retries = 8, .deepens = !in_count, .shortcuts = in_count ? every_graph : Shortcuts{}});
    if (!expected.is_proof()) return false;
    const simulator::Report found = prove();
    failures_ += found.failure ? 1 : 0;
    EXPECT_EQ(found.failure.has_value(), expected.racy || expected.deadlock);
    if (found.failure) {
      EXPECT_TRUE(found.failure == record::Failure::data_race ? expected.racy : expected.deadlock || expected.racy);
      return true;
    }
    EXPECT_EQ(found.proof.gap, record::ProofGap::none);
    Texts states;
    for (const auto& state : expected.states) states.insert(state_text(test, state));
    if (!found.has_more_outputs) {
      EXPECT_EQ(texts_of(found.proved_outputs), states);
    }
    if (in_count) {
      EXPECT_EQ(found.proof.executions, expected.executions);
    }
    return true;
  }

  void agrees_with_twin_and_sample() {
    const simulator::Report found = prove();
    failures_ += found.failure ? 1 : 0;
    const simulator::Report sample = ask({.executions = 1000, .seconds_for_one = 60});
    const simulator::Report twin = prove(true);
    if (found.failure) {
      EXPECT_TRUE(twin.failure || !twin.proof.is_complete());
      return;
    }
    // Threads that poll one lock can keep each other busy for ever.
    if (!found.proof.is_complete()) return;
    ++proofs_;
    EXPECT_FALSE(sample.failure || twin.failure);
    const Texts states = texts_of(found.proved_outputs);
    EXPECT_TRUE(std::ranges::includes(states, texts_of(sample.outputs)));
    EXPECT_TRUE(std::ranges::includes(states, texts_of(twin.proved_outputs)));
    EXPECT_TRUE(!twin.proof.is_complete() || states == texts_of(twin.proved_outputs));
    twin_runs_ += twin.proof.runs;
    runs_ += found.proof.runs;
  }

  simulator::BuiltProgram program_;
  unsigned failures_ = 0;
  unsigned proofs_ = 0;
  std::uint64_t runs_ = 0;
  std::uint64_t twin_runs_ = 0;
};

TEST_F(RandomProofs, WithNoLoopsTheExecutionsAreTheCheckers) {
  for_each_program(150, straight_threads,
                   [&](const Strings& threads) { EXPECT_TRUE(agrees_with_checker(threads, true)); });
  EXPECT_EQ(failures_, 0U);
}

TEST_F(RandomProofs, TheRacesAreTheCheckers) {
  for_each_program(100, racy_threads, [&](const Strings& threads) { EXPECT_TRUE(agrees_with_checker(threads, true)); });
  EXPECT_GT(failures_, 3U);
}

TEST_F(RandomProofs, WithLoopsTheStatesAndDeadlocksAreTheCheckers) {
  for_each_program(150, looping_threads,
                   [&](const Strings& threads) { proofs_ += agrees_with_checker(threads, false) ? 1 : 0; });
  EXPECT_GT(proofs_, seeds_for_oracle(130));
  EXPECT_GT(failures_, 10U);
  std::cout << proofs_ << " compared, of which " << failures_ << " fail\n";
}

TEST_F(RandomProofs, NeedlessRoundsAndUnopenedWaitsHideNothing) {
  for (const auto generate : {looping_threads, blocking_threads})
    for_each_program(30, generate, [&](const Strings& /*threads*/) { agrees_with_twin_and_sample(); });
  EXPECT_GT(proofs_, seeds_for_oracle(30));
  EXPECT_GT(twin_runs_, 2 * runs_);
  std::cout << proofs_ << " proved in " << runs_ << " runs, and " << failures_ << " fail\n";
}

}  // namespace
}  // namespace fenceline
