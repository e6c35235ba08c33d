// Reading result files and logs, lining them up, and keeping users' text as text.
#include "harness.hpp"
#include "record/file/result_file.hpp"
#include "report/export/formats.hpp"
#include "report/page/page.hpp"
#include "report/phrases/comparison_wording.hpp"
#include "report/terminal/views.hpp"

namespace fenceline {
namespace {

const std::string litmus7_log = R"(Test SB Allowed
Histogram (2 states)
40    *>0:EAX=0; 1:EAX=0;
960   :>0:EAX=1; 1:EAX=0;
Ok

Witnesses
Positive: 40, Negative: 960
Condition exists (0:EAX=0 /\ 1:EAX=0) is validated
Observation SB Sometimes 40 960
Time SB 0.25
)";

std::string version_1() { return project_file("tests/data/version-1.json"); }
std::string complaint(const std::string& text) {
  return error_of([&] { read_results(text, "old.json"); });
}

Results one_run(const std::string& cpu, const std::string& test, std::uint64_t forbidden,
                const std::string& fingerprint = "a") {
  return {.machine = {.arch = "x86_64", .cpu = cpu},
          .runs = {{{.test = test,
                     .order = "relaxed",
                     .fence = "none",
                     .fingerprint = fingerprint,
                     .iterations = 100,
                     .forbidden = forbidden,
                     .outcomes = {{"x=0;", forbidden, true}, {"x=1;", 100 - forbidden}}}}}};
}

// tests/data/version-1.json must never change: it stands for the files that users have saved.
TEST(ResultFile, Version1OpensWhole) {
  const Results results = read_results(version_1(), "old.json");
  ASSERT_EQ(results.runs.size(), 2U);
  EXPECT_EQ(results.runs[0].iterations, 1'000'000U);
  EXPECT_EQ(results.runs[0].verdict, Verdict::seen);
  EXPECT_EQ(results.runs[1].verdict, Verdict::guaranteed);
  EXPECT_EQ(write_results(results), version_1());
}

TEST(ResultFile, ResavedFilesAndLogsReadTheSame) {
  for (const std::string& clean : {version_1(), litmus7_log}) {
    std::string utf16 = "\xFF\xFE";
    for (const char c : replace_all(clean, "\n", "\r\n")) utf16 += {c, '\0'};
    for (const std::string& text : {"\xEF\xBB\xBF" + clean, utf16, "$ ./run.sh\n" + clean + "\n$ exit\n"})
      EXPECT_EQ(write_results(read_results(text, "f")), write_results(read_results(clean, "f")));
  }
}

TEST(ResultFile, UnknownFieldsAreIgnored) {
  EXPECT_EQ(write_results(read_results(replace_all(version_1(), "\"test\":", "\"new\": [{}], \"test\":"), "f")),
            version_1());
}

TEST(ResultFile, DamageNamesTheFileAndTheCause) {
  for (const auto& [text, cause] :
       {std::pair{replace_all(version_1(), "\"version\": 1", "\"version\": 2"), "version 2"},
        {version_1().substr(0, 900), "truncated"},
        {replace_all(version_1(), "\"iterations\": 1000000", "\"iterations\": 1000001"), "add up"},
        {litmus7_log.substr(0, 63), "truncated"},
        {replace_all(litmus7_log, "960   :>", "961   :>"), "add up"},
        {"", "empty"}}) {
    EXPECT_TRUE(mentions(complaint(text), "old.json"));
    EXPECT_TRUE(mentions(complaint(text), cause));
  }
}

TEST(ResultFile, CountsHave64Bits) {
  Results results = one_run("a", "SB", 0);
  results.runs[0].iterations = results.runs[0].outcomes[1].count = (1ULL << 53) + 1;
  EXPECT_EQ(read_results(write_results(results), "f").runs[0].iterations, (1ULL << 53) + 1);
}

TEST(Litmus7Log, GivesItsCountsAndOurOwnReadsBack) {
  const RunRecord run = read_results(litmus7_log, "f.log").runs.at(0);
  EXPECT_EQ(std::pair(run.forbidden, run.iterations), (std::pair<std::uint64_t, std::uint64_t>(40, 1000)));
  const Results ours = read_results(version_1(), "f");
  EXPECT_EQ(read_results(run_litmus7(ours), "f.log").runs.at(0).forbidden, ours.runs[0].forbidden);
}

TEST(Comparison, AddsUpOneMachineAndLeavesMissingCellsMissing) {
  const Comparison comparison = compare_results({one_run("a", "SB", 5), one_run("a", "SB", 7), one_run("b", "MP", 0)});
  ASSERT_EQ(comparison.machines.size(), 2U);
  EXPECT_EQ(comparison.rows.at(0).cells[0]->total.forbidden, 12U);
  EXPECT_EQ(comparison.rows.at(0).cells[0]->total.iterations, 200U);
  EXPECT_FALSE(comparison.rows.at(0).cells[1]);
  EXPECT_TRUE(comparison.differences.empty());
}

TEST(Comparison, LeadsWithTheDifference) {
  const std::string sentence =
      differences_of(compare_results({one_run("Xeon", "MP", 0), one_run("Cortex", "MP", 18)})).at(0);
  EXPECT_TRUE(mentions(sentence, "never on Xeon"));
  EXPECT_TRUE(mentions(sentence, "18% on Cortex"));
}

TEST(Comparison, SaysWhatAZeroMeansAndWhenNoModelWasAsked) {
  const Comparison comparison = compare_results({one_run("a", "mine", 0)});
  EXPECT_TRUE(mentions(comparison_table(comparison, {}), "0 of 100 not seen  unknown"));
  for (const std::string& text : {comparison_table(comparison, {.width = 400}), comparison_markdown(comparison)})
    EXPECT_TRUE(mentions(text, "A zero is a guarantee only if"));
}

TEST(Comparison, DoesNotPairTwoProgramsOfOneName) {
  EXPECT_EQ(compare_results({one_run("a", "SB", 5, "one"), one_run("b", "SB", 0, "other")}).rows.size(), 2U);
}

TEST(Comparison, PublishedResultsCarryTheirCredit) {
  ASSERT_EQ(published_results().size(), 3U);
  for (const Results& results : published_results()) {
    EXPECT_TRUE(mentions(results.machine.credit, "Ben Simner"));
    EXPECT_FALSE(results.machine.harness.empty());
  }
}

TEST(Escaping, NamesStayText) {
  const auto named = [](const std::string& name) { return one_run(name, name, 1); };
  const auto compared = [&](const std::string& name) { return compare_results({named(name)}); };
  EXPECT_FALSE(mentions(comparison_html(compared("</script><b>"), {}), "</script><b>"));
  for (const std::string& csv : {run_csv(named("=1+1")), comparison_csv(compared("=1+1"))}) {
    EXPECT_TRUE(mentions(csv, "'=1+1"));
    EXPECT_FALSE(mentions(replace_all(csv, "'=", ""), "="));
  }
  for (const std::string& markdown : {run_markdown(named("a|b<i>")), comparison_markdown(compared("a|b<i>"))}) {
    EXPECT_TRUE(mentions(markdown, "a\\|b"));
    EXPECT_FALSE(mentions(markdown, "a|b"));
    EXPECT_FALSE(mentions(markdown, "b<i>"));
  }
  EXPECT_FALSE(mentions(comparison_table(compared("\x1b[2J"), {}), "\x1b"));
}

using Schema = Shell;

TEST_F(Schema, AcceptsEveryResultFileAndRejectsABrokenOne) {
  if (run("/usr/bin/python3 -c 'import jsonschema'").status != 0) GTEST_SKIP() << "it needs python3-jsonschema";
  const std::string validate = "/usr/bin/python3 -m jsonschema \"$PROJECT/docs/results.schema.json\" ";
  const Reply reply = run(
      "fenceline run SB alternation -n 100 -o new.json && inputs=(); "
      "for f in new.json \"$PROJECT\"/{tests/data,results,results/published}/*.json; do inputs+=(-i \"$f\"); done; " +
      validate + "\"${inputs[@]}\"");
  EXPECT_EQ(reply.status, 0) << reply.err;
  write("bad.json", replace_all(version_1(), "\"seen\"", "\"maybe\""));
  EXPECT_NE(run(validate + "-i bad.json").status, 0);
}

TEST(RecordedRuns, NoneIsEmulated) {
  int files = 0;
  for (const auto& entry : fs::recursive_directory_iterator(PROJECT "/results")) {
    if (entry.path().extension() != ".json") continue;
    EXPECT_FALSE(read_results(read_file(entry.path()), entry.path()).machine.emulated) << entry.path();
    ++files;
  }
  EXPECT_GT(files, 3);
}

}  // namespace
}  // namespace fenceline
