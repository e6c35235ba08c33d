// Pauses and holds: where they stand, how they are aimed, and that they add no outcome.
#include <fmt/format.h>

#include "base/machine/processor.hpp"
#include "base/support/lookup.hpp"
#include "experiment/run/recording.hpp"
#include "hardware/engine/candidates.hpp"
#include "harness.hpp"
#include "language/ir/pause_points.hpp"
#include "oracle/generator.hpp"
#include "random_tests.hpp"
#include "record/file/result_file.hpp"

namespace fenceline {
namespace {

using experiment::Forecast;
using Stops = std::vector<std::pair<int, int>>;

Forecast forecast_under(std::string_view model, const language::Test& test) {
  return experiment::make_forecast(test, checker::model_named(model), {});
}

Stops wanted_stops(std::string_view model, const language::Test& test) {
  const hardware::Timetable wanted = forecast_under(model, test).timetables.list.at(0);
  EXPECT_TRUE(wanted.is_wanted);
  Stops stops;
  for (const hardware::Timetable::Stop& stop : wanted.stops) stops.emplace_back(stop.pause, stop.hold);
  return stops;
}

std::string torn_pair() {
  return c_test(
      {"store(x, 1, relaxed); store(y, 1, relaxed); store(x, 2, relaxed); store(y, 2, relaxed);",
       "int a = load(x, relaxed); int b = load(y, relaxed); int c = load(x, relaxed); int e = load(y, relaxed);"},
      "exists (1:a=1 /\\ 1:b=0 /\\ 1:c=2 /\\ 1:e=1)");
}

TEST(Timetable, AnInterleavingNeedsPausesAndNoHold) {
  EXPECT_EQ(wanted_stops("tso", parsed(torn_pair())),
            (Stops{{0, 0}, {2, 0}, {0, 0}, {2, 0}, {1, 0}, {0, 0}, {2, 0}, {0, 0}}));
}

TEST(Timetable, StoreBufferingHoldsBothStores) {
  EXPECT_EQ(wanted_stops("tso", from_catalogue("SB", unfenced)), (Stops{{0, 1}, {0, 0}, {0, 1}, {0, 0}}));
}

TEST(Timetable, EveryAllowedOutcomeHasOne) {
  for (unsigned seed = 1; seed <= 20; ++seed) {
    const Forecast forecast = forecast_under("tso", parsed(random_x86_test(seed)));
    EXPECT_EQ(forecast.timetables.list.size(), forecast.processor.states.size()) << random_x86_test(seed);
  }
}

TEST(Timetable, OnArmMessagePassingStartsWithTheDataAtItsReader) {
  for (const char* name : {"MP", "MP+po+fence", "MP+fence+po"}) {
    const language::Test test = from_catalogue(name, std::string_view(name) == "MP" ? unfenced : Variant{});
    const hardware::Kernel kernel{.threads = {nullptr, nullptr},
                                  .timetables = forecast_under("armv8", test).timetables.list,
                                  .cells = {{.readers = 2, .writers = 1}, {.readers = 2, .writers = 1}}};
    const hardware::Setting first = hardware::likely_settings(kernel).at(0);
    EXPECT_EQ(first.owner(0), 1) << name;
    EXPECT_EQ(first.owner(1), 0) << name;
  }
}

TEST(PausePoints, NoneStandsBetweenAnExclusiveLoadAndItsStore) {
  const language::Test test =
      paused_form(parsed("AArch64 t\n{ 0:X1=x; 0:X4=y; }\nP0 ;\nB b ;\na: STXR W3,W0,[X1] ;\nSTR W0,[X4] ;\nB c ;\n"
                         "b: LDXR W0,[X1] ;\nLDR W2,[X4] ;\nB a ;\nc: ;\nexists (0:X3=0)"));
  Strings paused;
  for (const Instruction& instruction : test.threads[0].code)
    if (instruction.pause_point >= 0) paused.emplace_back(instruction.mnemonic);
  EXPECT_EQ(paused, (Strings{"str", "ldxr"}));
}

TEST(PausePoints, TheKernelAsWrittenHasNone) {
  const language::Test test = from_catalogue("peterson");
  EXPECT_FALSE(contains(generate_thread(test, 0).text, "PAUSE"));
  EXPECT_TRUE(contains(generate_thread(paused_form(test), 0).text, "PAUSE"));
}

using Pauses = Shell;

// Status 0 means that every state was inside the model.
TEST_F(Pauses, AddNoOutcomeInAnyDialect) {
  int written = 0;
  for (const std::string_view dialect : generated_dialects) {
    for (unsigned seed = 1; seed <= seeds_for_oracle(UNDER_QEMU ? 4 : 10); ++seed) {
      const std::string text = generated_test(dialect, seed);
      if (parsed(text).dialect->runs_on(native_architecture)) write(fmt::format("all/{}.litmus", ++written), text);
    }
  }
  const Reply reply = run(fmt::format("fenceline run all -t {}ms -o out.json", UNDER_QEMU ? 300 : 30));
  ASSERT_EQ(reply.status, 0) << reply.err;
  const std::vector<SavedRun> runs = read_results(read("out.json"), "out.json").runs;
  EXPECT_EQ(count_of(runs), written);
  EXPECT_GT(std::ranges::count_if(runs, [](const RunRecord& one) { return one.paused.value().iterations > 0; }),
            written / 2);
}

// The flags are set before two accesses and tested after them.
TEST_F(Pauses, KeepTheFlags) {
  const std::map<std::string_view, std::string> tests{
      {"x86_64",
       "X86_64 t\n{ 0:rcx=5; }\nP0 ;\ncmpl $6,%ecx ;\nmovl $1,(x) ;\nmovl (x),%eax ;\njb a ;\nmovl $2,%eax ;\na: ;\n"
       "forall (0:rax=1 /\\ 0:rcx=5)"},
      {"aarch64",
       "AArch64 t\n{ 0:X1=x; 0:X2=5; }\nP0 ;\nCMP W2,#6 ;\nSTR W2,[X1] ;\nLDR W0,[X1] ;\nB.LT a ;\nMOV W0,#2 ;\na: ;\n"
       "forall (0:X0=5)"}};
  if (!tests.contains(native_architecture)) GTEST_SKIP() << "this processor has no flags";
  write("t.litmus", tests.at(native_architecture));
  const RunRecord result = results_of("t.litmus -t 300ms").runs.at(0);
  EXPECT_GT(result.paused.value().iterations, 0U);
  EXPECT_EQ(result.forbidden, 0U);
}

TEST_F(Pauses, CanBeTurnedOff) {
  const RunRecord plain = results_of("SB --order relaxed --fence none -t 50ms --no-pauses").runs.at(0);
  EXPECT_EQ(plain.paused.value().iterations, 0U);
  EXPECT_EQ(plain.allowed_outcomes, 4U);
  run("fenceline run SB -n 100 -o out.json");
  EXPECT_TRUE(mentions(run("fenceline run SB -n 100 -o out.json --resume --no-pauses").err, "pauses"));
}

TEST_F(Pauses, TheOutcomesThatWereMissedAreListed) {
  const Reply reply = run("fenceline run SB --order relaxed --fence none -n 1 --details");
  EXPECT_TRUE(mentions(join(split_words(reply.out), " "), "saw 1 of the 4 outcomes that"));
  EXPECT_EQ(std::ranges::count_if(split_lines(reply.out),
                                  [](const auto& line) { return line.ends_with("allowed, not seen"); }),
            3);
}

TEST_F(Pauses, ACountThatMeetsALimitIsNull) {
  write("t.litmus",
        c_test({"int n = 0; while (load(x, relaxed) == 0) n++; store(y, n, relaxed);", "store(x, 1, relaxed);"},
               "exists (y=0)"));
  EXPECT_EQ(results_of("t.litmus -n 100").runs.at(0).allowed_outcomes, std::nullopt);
}

TEST_F(Pauses, BesideALitmus7LogTheCountAsWrittenIsGiven) {
  const std::string log =
      "Test T Allowed\nHistogram (2 states)\n30    *>x=1;\n70    :>x=2;\nOk\n\nWitnesses\nPositive: 30, Negative: 70\n"
      "Condition exists (x=1) is validated\n~Observation T Sometimes 30 70\nTime T 0.10\n";
  write("ours.log", replace_all(log, "~", "Paused=40\nPausedForbidden=25\n"));
  write("theirs.log", replace_all(log, "~", ""));
  const std::string text = join(split_words(run("fenceline compare ours.log theirs.log").out), " ");
  EXPECT_TRUE(mentions(text, "like for like: T on ours: 5 of 60"));
  write("ours.log", replace_all(log, "~", "Paused=40\nPausedForbidden=31\n"));
  EXPECT_TRUE(mentions(run("fenceline compare ours.log").err, "paused counts"));
}

using PausesOnIdleCores = OnIdleCores<>;

TEST_F(PausesOnIdleCores, AReaderFallsBetweenTwoStoresTwice) {
  write("torn.litmus", torn_pair());
  const RunRecord torn = results_of("torn.litmus -t 1s").runs.at(0);
  EXPECT_GT(torn.paused.value().forbidden, 0U);
  EXPECT_LT(torn.paused.value().iterations, torn.iterations) << "the form as written runs too";
}

TEST_F(PausesOnIdleCores, StreamingStoresStayInsideTheirModel) {
  if (std::string_view(native_architecture) != "x86_64") GTEST_SKIP() << "it needs x86";
  for (unsigned seed = 1; seed <= seeds_for_oracle(40); ++seed)
    write(fmt::format("all/{}.litmus", seed), random_streaming_test(seed));
  const Reply reply = run("fenceline run all -t 20ms");
  EXPECT_EQ(reply.status, 0) << reply.err;
  const Results pair = results_of("MP+stream MP+stream+sfence");
  EXPECT_EQ(pair.runs.at(0).verdict, Verdict::seen);
  EXPECT_EQ(pair.runs.at(1).verdict, Verdict::guaranteed);
  EXPECT_GT(pair.runs.at(1).twin.value().faced, 0U);
}

TEST_F(PausesOnIdleCores, TheSurveyEndsInTheTextbooksTable) {
  const Strings lines = split_lines(run("fenceline run reorderings").out);
  const auto row = [&](std::string_view pair) {
    const std::string* line = find_first(lines, [&](const std::string& one) { return one.starts_with(pair); });
    return line ? join(split_words(*line), " ") : "";
  };
  EXPECT_TRUE(mentions(row("a store, then a load"), "reordered"));
  EXPECT_TRUE(row("a store, then a load").ends_with("may swap may swap may swap"));
  for (const char* pair : {"a store, then a store", "a load, then a load", "a load, then a store"})
    EXPECT_TRUE(row(pair).ends_with("in order may swap may swap")) << pair;
}

}  // namespace
}  // namespace fenceline
