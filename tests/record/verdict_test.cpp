#include "record/verdict.hpp"

#include "harness.hpp"
#include "report/export/formats.hpp"
#include "report/page/page.hpp"
#include "report/terminal/views.hpp"

namespace fenceline {
namespace {

Expectation expecting(const std::string& model, bool allowed) {
  Expectation expectation{{.model = model, .allowed = allowed}, {"x=1;"}};
  if (allowed) expectation.states.insert("x=0;");
  return expectation;
}

RunRecord clean_run() { return {.test = "t", .iterations = 1000, .overlapped = 900, .outcomes = {{"x=1;", 1000}}}; }

RunRecord run_that_saw(const std::string& state, bool forbidden) {
  RunRecord run = clean_run();
  run.outcomes = {{"x=1;", 999}, {state, 1, forbidden}};
  run.forbidden = forbidden;
  return run;
}

Verdict verdict_of(RunRecord run, bool language_allows, bool processor_allows, bool emulated = false) {
  judge(run, expecting("c++", language_allows), expecting("tso", processor_allows), {.emulated = emulated});
  return run.verdict.value();
}

TEST(Verdict, KeepsTheKindsOfZeroApart) {
  EXPECT_EQ(verdict_of(run_that_saw("x=0;", true), true, true), Verdict::seen);
  EXPECT_EQ(verdict_of(clean_run(), false, false), Verdict::guaranteed);
  EXPECT_EQ(verdict_of(clean_run(), true, false), Verdict::hidden_by_cpu);
  EXPECT_EQ(verdict_of(clean_run(), true, true), Verdict::not_seen);
}

TEST(Verdict, AZeroWithoutOverlapOrUnderEmulationProvesNothing) {
  EXPECT_EQ(verdict_of(clean_run(), true, true, true), Verdict::inconclusive);
  RunRecord run = clean_run();
  run.time_sliced = true;
  EXPECT_EQ(verdict_of(run, true, true), Verdict::inconclusive);
  run = clean_run();
  run.overlapped = 0;
  EXPECT_EQ(verdict_of(run, true, true), Verdict::inconclusive);
}

TEST(Verdict, AnImpossibleStateIsLoudAndExitsOneEvenIfNotForbidden) {
  Results results{.runs = {{run_that_saw("x=7;", false)}}};
  judge(results.runs[0], expecting("c++", true), expecting("tso", true), {});
  EXPECT_EQ(results.runs[0].verdict, Verdict::model_violated);
  EXPECT_EQ(exit_status(results, false), 1);
  EXPECT_TRUE(mentions(run_table(results, {}), "MODEL VIOLATED"));
}

TEST(Verdict, ARacyProgramIsUndefinedAndNoFaultOfTheMachine) {
  Results results{.runs = {{run_that_saw("x=7;", false)}}};
  Expectation racy = expecting("c++", false);
  racy.prediction.undefined = true;
  judge(results.runs[0], racy, expecting("tso", false), {});
  EXPECT_TRUE(results.runs[0].undefined);
  EXPECT_NE(results.runs[0].verdict, Verdict::guaranteed);
  EXPECT_EQ(exit_status(results, false), 0);
}

TEST(Verdict, AVariantThatGotStuckIsNotSaidToHavePassed) {
  Results results{.runs = {{clean_run()}}};
  results.runs[0].verdict = Verdict::hidden_by_cpu;
  EXPECT_TRUE(mentions(run_table(results, {}), "Passed here"));
  results.runs[0].stuck = 1;
  EXPECT_FALSE(mentions(run_table(results, {}), "Passed here"));
}

TEST(Verdict, ASearchThatWasCutShortGuaranteesNothing) {
  RunRecord run = clean_run();
  const Expectation open{{.model = "c++", .limit = "the limit of 5 states"}, {}};
  const Judgement judgement = judge(run, open, open, {});
  EXPECT_EQ(run.verdict, Verdict::inconclusive);
  EXPECT_TRUE(mentions(meaning_of(judgement), "the limit of 5 states"));
}

}  // namespace
}  // namespace fenceline
