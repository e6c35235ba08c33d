// Today's output, word for word. After a change that is meant to show, run these with UPDATE_SNAPSHOTS=1, and read the
// diff of tests/data/snapshots.
#include <fmt/format.h>

#include <cstdlib>

#include "harness.hpp"
#include "record/file/result_file.hpp"
#include "record/verdict.hpp"
#include "report/export/formats.hpp"
#include "report/page/page.hpp"
#include "report/phrases/wording.hpp"
#include "report/terminal/views.hpp"

namespace fenceline {
namespace {

std::string snapshot_path(const std::string& name) { return "tests/data/snapshots/" + name + ".txt"; }

void expect_snapshot(const std::string& name, const std::string& text) {
  if (std::getenv("UPDATE_SNAPSHOTS")) write_file(fs::path(PROJECT) / snapshot_path(name), text);
  EXPECT_EQ(project_file(snapshot_path(name)), text);
}

// A transcript holds commands, each after "$ ", and what they print.
class Transcript : public Shell, public testing::WithParamInterface<const char*> {};

TEST_P(Transcript, IsAsRecorded) {
  const std::string name = GetParam();
  if (name == "programs" && !CAN_SIMULATE) GTEST_SKIP() << "this build has no simulation";
  ASSERT_EQ(run("cp -R \"$PROJECT\"/tests/data/*.json \"$PROJECT\"/tests/data/snapshots/inputs .").status, 0);
  std::string transcript;
  for (const std::string& line : split_lines(project_file(snapshot_path(name)))) {
    if (!line.starts_with("$ ")) continue;
    const Reply reply = run("cd inputs; " + line.substr(2));
    transcript += fmt::format("{}\n{}{}[status {}]\n\n", line, reply.out, reply.err, reply.status);
  }
  ASSERT_NE(transcript, "");
  expect_snapshot(name, transcript);
}

INSTANTIATE_TEST_SUITE_P(Snapshots, Transcript,
                         testing::Values("check", "explain", "fix", "compare", "others", "programs"),
                         [](const auto& instance) { return instance.param; });

TEST(Snapshots, ARunInEveryFormat) {
  std::string text;
  for (const char* file : {"tests/data/version-1.json", "tests/data/second-release.json"}) {
    const Results results = read_results(project_file(file), file);
    EXPECT_EQ(write_results(results), project_file(file));
    text += run_table(results, {}) + run_csv(results) + run_markdown(results) + run_litmus7(results);
    text += run_table(results, {.details = true});
    for (const SavedRun& run : results.runs) text += run_detail(run, {.colour = true, .width = 70});
  }
  expect_snapshot("run", text);
}

TEST(Snapshots, WhatThePageDrawsItselfFrom) {
  const Results results = read_results(project_file("tests/data/version-1.json"), "");
  expect_snapshot("page", page_data(compare_results({results}, published_results()), findings(results)));
}

std::vector<Expectation> every_kind_of_answer(const std::string& model) {
  return {{{model, true}, {"x=0;", "x=1;"}},
          {{model, false}, {"x=1;"}},
          {{model, false, true}, {"x=1;"}},
          {{model, false, false, true}, {"x=1;"}},
          {{model, false, false, true}, {"x=1;"}, false, "P1 can dereference a null pointer on line 4"},
          {{.model = model, .bound = "8 retries"}, {}}};
}

std::vector<RunRecord> every_kind_of_count() {
  const Outcome usual{"x=1;", 999};
  return {{.iterations = 999, .overlapped = 900, .outcomes = {usual}},
          {.iterations = 999, .overlapped = 2, .outcomes = {usual}},
          {.time_sliced = true, .iterations = 999, .outcomes = {usual}},
          {.iterations = 1000, .forbidden = 1, .overlapped = 900, .outcomes = {usual, {"x=0;", 1, true}}},
          {.iterations = 1000, .stuck = 1, .outcomes = {usual, outcome_of_kind(Outcome::Kind::stuck, 1)}},
          {.iterations = 1000, .outcomes = {usual, outcome_of_kind(Outcome::Kind::null_dereference, 1)}}};
}

TEST(Snapshots, TheMeaningOfEveryVerdict) {
  std::set<std::string> meanings;
  for (const Expectation& promise : every_kind_of_answer("c++")) {
    for (const Expectation& processor : every_kind_of_answer("tso")) {
      for (RunRecord run : every_kind_of_count()) {
        run.predictions = {processor.prediction, promise.prediction};
        const Judgement judgement = judge(
            run, promise, processor, {.emulated = processor.prediction.allowed == true && promise.prediction.deadlock});
        meanings.insert(fmt::format("{}: {}\n", verdict_label(run), meaning_of(judgement)));
      }
    }
  }
  expect_snapshot("meanings", join({meanings.begin(), meanings.end()}, ""));
}

}  // namespace
}  // namespace fenceline
