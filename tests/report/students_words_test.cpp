// What a student reads on a terminal, and would be misled by if it were wrong.
#include "base/support/lookup.hpp"
#include "experiment/explain/fixing.hpp"
#include "experiment/selection/catalogue.hpp"
#include "experiment/selection/selection.hpp"
#include "harness.hpp"
#include "language/syntax/print.hpp"
#include "record/verdict.hpp"
#include "report/phrases/comparison_wording.hpp"

namespace fenceline {
namespace {

std::string in_one_line(const std::string& text) { return join(split_words(text), " "); }

TEST(CatalogueWords, EveryTestNamesItsForbiddenOutcomeAndIsNumberedAsItIsShown) {
  for (const CatalogueEntry& entry : catalogue()) {
    const language::Test test = experiment::select_one({entry.name}, {}, {}).test;
    EXPECT_NE(test.forbidden_name, "") << entry.name;
    for (const auto& named : test.outcome_names) EXPECT_TRUE(parse_state(test, named.first)) << entry.name;
    const Strings shown = split_lines(print_litmus(test));
    std::set<std::string> headers;  // herd7 refuses one that repeats
    for (const std::string& line : shown)
      EXPECT_TRUE(!(line.starts_with("Outcome") || line.starts_with("Brief")) ||
                  headers.insert(split(line, '=')[0]).second)
          << line;
    EXPECT_EQ(parsed(print_litmus(test)).outcome_names, test.outcome_names);
    for_each_statement(test.threads[0].body, [&](const Statement& statement) {
      if (statement.kind != Statement::Kind::evaluate) return;
      EXPECT_TRUE(mentions(shown.at(statement.line - 1), line_text(test, 0, statement.line))) << entry.name;
    });
  }
}

TEST(CatalogueWords, ATestThatIsNamedForItsFenceKeepsIt) {
  EXPECT_TRUE(has_fence(experiment::select_one({"peterson-late-fence"}, {}, {}).test));
  EXPECT_FALSE(has_fence(experiment::select_one({"peterson"}, {}, {}).test));
}

TEST(RepairOfALock, HoldsWhenEachThreadTakesItTwice) {
  const auto races_when_taken_twice = [](bool is_lock) {
    const experiment::Fix fix =
        experiment::make_fix(from_catalogue("peterson", unfenced), model_named("c++"), {}, is_lock);
    EXPECT_EQ(fix.record.holds_for_two_entries, is_lock);
    const std::string looped =
        replace_all(replace_all(fix.record.after, "counter) {\n", "counter) { for (int i = 0; i < 2; i++) {\n"),
                    "\n}\n", "\n} }\n");
    return explore(parsed(looped), model_named("c++")).racy;
  };
  EXPECT_TRUE(races_when_taken_twice(false));
  EXPECT_FALSE(races_when_taken_twice(true));
}

TEST(Evidence, AStarvedZeroIsNone) {
  const RunRecord starved{.iterations = 40, .overlapped = 40, .seconds = 0.5};
  EXPECT_TRUE(mentions(evidence_words(starved), "too busy"));
  RunRecord judged = starved;
  judge(judged, {{.model = "c++", .allowed = true}}, {{.model = "tso", .allowed = true}}, {});
  EXPECT_EQ(judged.verdict, Verdict::inconclusive);
  const RunRecord lone_twin{.iterations = 1'000'000, .overlapped = 900'000, .twin = Twin{"relaxed", "none", 1}};
  EXPECT_FALSE(mentions(evidence_words(lone_twin), "did not fail"));
}

TEST(Evidence, UnlikeMachinesGiveAMedianAndNoPool) {
  const std::vector<RunRecord> runs{{.iterations = 1'000'000, .forbidden = 900'000},
                                    {.iterations = 100, .forbidden = 1},
                                    {.iterations = 100, .forbidden = 2},
                                    {.iterations = 100}};
  EXPECT_EQ(spread_words(spread_of({runs.data(), &runs[1], &runs[2], &runs[3]})), "3 of 4, median 2.0%");
}

using StudentsWords = Shell;

TEST_F(StudentsWords, ARunShowsItsCodeAndNamesItsOutcomes) {
  const std::string out = run("fenceline run SB --order relaxed --fence none -n 1000").out;
  for (const char* part : {"can both threads read 0?", "P0: x = 1; read y"}) EXPECT_TRUE(mentions(out, part));
  EXPECT_TRUE(mentions(run("fenceline run SB -n 1000 --details").out, "store(x, 1, relaxed);"));
  EXPECT_TRUE(mentions(in_one_line(run("fenceline check SB --model all").out), "tso is x86"));
}

TEST_F(StudentsWords, AGuessIsMadeOnlyForASlip) {
  EXPECT_TRUE(mentions(run("fenceline check petersen").err, "did you mean 'peterson'"));
  EXPECT_TRUE(mentions(run("fenceline check store-buffering").err, "did you mean 'SB'"));
  EXPECT_TRUE(mentions(run("fenceline check SB --model x86").err, "did you mean 'tso'"));
  EXPECT_TRUE(mentions(run("fenceline check SB --order release").err, "the choices are"));
  write("t.litmus", c_test({"int r0 = load(x, relaxed);"}, "exists (r0=0)"));
  EXPECT_TRUE(mentions(run("fenceline check t.litmus").err, "write 0:r0"));
}

TEST_F(StudentsWords, AWitnessKeepsTheReadsThatStoppedAWrite) {
  EXPECT_TRUE(mentions(run("fenceline explain bread-2 --model sc").out, "reads note1 = 1"));
}

TEST_F(StudentsWords, UnoptimisedCodeShowsNoAccessThatTheTestLacks) {
  const std::string listing = run("fenceline show SB --asm --cxxflags=-O0").out;
  const auto touches_x = [](const std::string& line) { return contains(line, "(x)") || contains(line, "[x]"); };
  EXPECT_EQ(std::ranges::count_if(split_lines(listing), touches_x), 2) << listing;
}

TEST_F(StudentsWords, ADemoSaysOnceWhatIsTheSame) {
  const std::string demo = in_one_line(run("fenceline demo MP+po+fence MP -n 1000").out);
  EXPECT_FALSE(mentions(demo.substr(demo.find("== MP 1.")), "A repair for ARM alone"));
  EXPECT_TRUE(mentions(demo, "ARM needs exactly this repair"));
}

TEST_F(StudentsWords, APublishedZeroThatTheModelRulesOutIsGuaranteed) {
  const std::string out =
      run("fenceline run SB --order relaxed --fence seq_cst -n 10 -o r.json >/dev/null; fenceline compare r.json").out;
  EXPECT_TRUE(mentions(out, "M guaranteed"));
}

}  // namespace
}  // namespace fenceline
