// The plain form of each command: what it must say, and how much room it may take.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "harness.hpp"
#include "record/file/result_file.hpp"

namespace fenceline {
namespace {

using PlainOutput = Shell;

std::string unwrapped(const std::string& text) { return join(split_words(text), " "); }

std::size_t widest_line(const std::string& text) {
  std::size_t widest = 0;
  for (const std::string& line : split_lines(text)) widest = std::max(widest, display_width(line));
  return widest;
}

TEST_F(PlainOutput, EveryCommandFitsTheTerminal) {
  for (const char* command :
       {"explain IRIW", "explain IRIW --model armv8", "explain WRC --model pram --details", "explain peterson",
        "check peterson --details", "run IRIW --fence none -n 100", "run SB -n 100 --details", "list"}) {
    const Reply reply = run(std::string("fenceline ") + command);
    EXPECT_EQ(reply.status, 0) << reply.err;
    EXPECT_LE(widest_line(reply.out), 80U) << reply.out;
  }
  EXPECT_LE(widest_line(run("COLUMNS=64 fenceline explain IRIW").out), 64U);
}

TEST_F(PlainOutput, CheckLeadsWithRealProcessorsAndLosesNoModel) {
  const std::string plain = unwrapped(run("fenceline check MP --order relaxed --fence none").out);
  EXPECT_TRUE(mentions(plain, "fence x86 ARM C++ MP relaxed none no yes yes"));
  EXPECT_FALSE(mentions(plain, "pram"));
  for (const char* asks : {"--details", "--model all", "--format json", "--format csv"})
    EXPECT_TRUE(mentions(run(std::string("fenceline check MP ") + asks).out, "pram")) << asks;
  EXPECT_TRUE(mentions(run("fenceline check MP --format markdown").out, "| MP | relaxed | none | no | yes | yes |"));
  EXPECT_TRUE(mentions(run("fenceline check SB --order acq_rel --fence none").out, "newer ARM"));
}

TEST_F(PlainOutput, HandInsOfOneNameAreToldApart) {
  write("first.litmus", c_test({"store(x, 1, relaxed);"}, "exists (x=0)"));
  write("second.litmus", read("first.litmus"));
  for (const std::string command : {"check", "run -n 10"})
    for (const std::string format : {"table", "json", "csv", "markdown", command == "check" ? "herd7" : "litmus7",
                                     command == "check" ? "table" : "html"}) {
      const std::string out =
          run(fmt::format("fenceline {} first.litmus second.litmus --format {}", command, format)).out;
      EXPECT_TRUE(contains(out, "first.litmus") && contains(out, "second.litmus")) << command << " as " << format;
    }
}

TEST_F(PlainOutput, AcquireAndReleaseFencesCanBeAskedForButAreNotAll) {
  EXPECT_TRUE(mentions(run("fenceline show MP --fence release").out, "atomic_thread_fence(memory_order_release)"));
  const Results results = results_of("MP+fence+po --order relaxed --fence acquire,release -n 100");
  EXPECT_EQ(results.runs.at(0).fence, "acquire");
  EXPECT_EQ(results.runs.at(1).fences, 1);
  EXPECT_FALSE(mentions(run("fenceline check MP --order relaxed --fence all --format csv").out, "acquire"));
}

TEST_F(PlainOutput, TheUsualSlipsGetTheirCure) {
  write("star.litmus", c_test({"*x = 1; *d = 1;"}, "exists (x=0)"));
  EXPECT_TRUE(mentions(run("fenceline check star.litmus").err, "*x is not an atomic access"));
  write("plain.litmus", c_test({"store(x, 1, relaxed); *d = 1;"}, "exists (x=0)"));
  EXPECT_EQ(run("fenceline check plain.litmus").err, "");
  write("bare.litmus", c_test({"d = 1;"}, "exists (d=0)"));
  EXPECT_TRUE(mentions(run("fenceline check bare.litmus").err, "write *d = VALUE"));
}

TEST_F(PlainOutput, ASavedStoryHasTheLinesOfTheSavedSource) {
  write("t.litmus", c_test({"\n\nstore(x, 1, relaxed); int r = load(y, relaxed);",
                            "store(y, 1, relaxed); int r = load(x, relaxed);"},
                           "exists (0:r=0 /\\ 1:r=0)"));
  for (const SavedRun& saved : results_of("t.litmus peterson --order relaxed --fence none -n 10").runs)
    for (const ExplanationStep& step : saved.explanation.value().steps)
      EXPECT_TRUE(mentions(split_lines(saved.source).at(step.line - 1), step.source));
}

TEST_F(PlainOutput, ARaceNamesBothAccessesAndTheAtomicBetweenThem) {
  if (!CAN_SIMULATE) GTEST_SKIP() << "this build has no simulation";
  const std::string out = unwrapped(run("fenceline check \"$PROJECT/examples/queue.cpp\"").out);
  EXPECT_TRUE(mentions(out, "writes it at queue.cpp:13, main reads it at queue.cpp:20"));
  EXPECT_TRUE(mentions(out, "At queue.cpp:14, change this store from relaxed to release"));
  EXPECT_EQ(run("sed '14s/relaxed/release/' \"$PROJECT/examples/queue.cpp\" >advised.cpp; fenceline check advised.cpp")
                .status,
            0);
}

TEST_F(PlainOutput, AProgramsStoryKeepsTheReadThatTrapsALoopAndAdviceNamesItsVariable) {
  if (!CAN_SIMULATE) GTEST_SKIP() << "this build has no simulation";
  write("t.c", R"(#include <pthread.h>
#include <stdatomic.h>
atomic_int phase, other;
int payload;
void* work(void* unused) {
#ifdef TRAP
  const int at_first = atomic_load(&phase);
  while (at_first == 3 && !atomic_load(&other)) {}
  atomic_store(&phase, 3);
#else
  payload = 1;
#endif
  atomic_store(&phase, 4);
  return unused;
}
int main(void) {
  pthread_t worker;
  pthread_create(&worker, 0, work, 0);
#ifdef TRAP
  work(0);
#else
  if (atomic_load_explicit(&other, memory_order_relaxed) <
      atomic_load_explicit(&phase, memory_order_relaxed)) payload = 2;
#endif
  pthread_join(worker, 0);
}
)");
  EXPECT_TRUE(mentions(run("fenceline explain t.c -n 1000 -- -DTRAP").out, "reads phase = 3"));
  EXPECT_TRUE(mentions(run("fenceline fix t.c -n 1000").out, "make the load of phase acquire"));
}

using PlainOutputOnIdleCores = OnIdleCores<>;

TEST_F(PlainOutputOnIdleCores, TheDefaultRunFitsAScreenAndOneCodeHasOnePrice) {
  const std::string out = run("fenceline run -n 200k -o all.json").out;
  EXPECT_LE(split_lines(out).size(), 50U) << out;
  EXPECT_LE(widest_line(out), 80U) << out;
  for (const char* word : {"twin", "overlap", "burst", "tso"}) EXPECT_FALSE(mentions(out, word));
  EXPECT_TRUE(mentions(out, "8 seq_cst fences"));

  std::map<std::string, std::set<std::optional<double>>> prices;
  for (const SavedRun& saved : read_results(read("all.json"), "all.json").runs)
    if (saved.test == "SB" && saved.model == "tso" && saved.order != "seq_cst")
      prices[saved.fence == "seq_cst" ? "fenced" : "bare"].insert(saved.shared_cost_ns);
  for (const auto& [code, figures] : prices) EXPECT_TRUE(figures.size() == 1 && figures.begin()->has_value()) << code;
}

TEST_F(PlainOutputOnIdleCores, CodeThatCannotBeRepeatedHasNoSharedPrice) {
  const std::string json = run("fenceline run semaphore-0 --order seq_cst --fence none -n 10 --format json").out;
  EXPECT_TRUE(mentions(json, "\"shared_cost_ns\": null"));
}

}  // namespace
}  // namespace fenceline
