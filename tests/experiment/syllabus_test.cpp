// What each lesson of the catalogue claims.
#include "checker/models/models.hpp"
#include "harness.hpp"

namespace fenceline {
namespace {

std::string finding(const std::string& test, const char* model, Variant variant = unfenced) {
  const Exploration result = explore(from_catalogue(test, variant), model_named(model));
  if (!result.limit.empty()) return result.limit;
  return result.reaches_forbidden || result.racy ? "fails" : result.deadlock ? "deadlocks" : "holds";
}

void expect_all(const Strings& tests, const char* model, const char* expected, Variant variant = unfenced) {
  for (const std::string& test : tests)
    EXPECT_EQ(finding(test, model, variant), expected) << test << " under " << model;
}

const Strings failing{"lost-update", "naive-lock", "bread-1", "bread-2", "semaphore-2", "aba-stack"};
const Strings deadlocking{"alternation",     "semaphore-0", "lost-wakeup", "producer-consumer-swapped",
                          "barrier-counter", "philosophers"};
const Strings holding{"fetch-add",
                      "stop-flag",
                      "bread-3",
                      "tas-lock",
                      "ticket-lock",
                      "dec-lock",
                      "dijkstra",
                      "peterson-early-fence",
                      "peterson-late-fence",
                      "semaphore",
                      "producer-consumer",
                      "barrier-semaphores",
                      "aba-stack-tagged",
                      "bridge",
                      "philosophers-ordered",
                      "peterson",
                      "dekker",
                      "dekker-twice"};

TEST(Syllabus, UnderSequentialConsistency) {
  expect_all(failing, "sc", "fails");
  expect_all(deadlocking, "sc", "deadlocks");
  expect_all(holding, "sc", "holds");
  expect_all({"dijkstra-3"}, "sc", "holds");
}

TEST(Syllabus, SomeProofsDoNotSurviveAStoreBuffer) {
  for (const char* test : {"bread-3", "dijkstra", "dijkstra-3"})
    EXPECT_TRUE(explore(from_catalogue(test, unfenced), model_named("tso"), Goal::first_forbidden).reaches_forbidden)
        << test;
}

TEST(Syllabus, PetersonNeedsBothEntryFences) {
  expect_all({"peterson-early-fence"}, "tso", "fails", {});
  expect_all({"peterson-late-fence"}, "tso", "holds", {});
  for (const char* model : {"pso", "armv8", "c++"}) expect_all({"peterson-late-fence"}, model, "fails", {});
}

TEST(Syllabus, TheCoreTestsAsWrittenHoldEverywhere) {
  for (const char* model : {"tso", "pso", "armv8", "armv8-rcpc", "rc11", "c++"})
    expect_all({"SB", "MP", "peterson", "dekker", "dekker-twice"}, model, "holds", {});
}

using SyllabusRun = Shell;

TEST_F(SyllabusRun, AHoistedLoadIsStuckAndAVolatileOneIsNot) {
  const Results results = results_of("stop-flag --order plain,volatile,relaxed --fence none -n 30000");
  EXPECT_GT(results.runs.at(0).stuck, 0U);
  EXPECT_EQ(results.runs.at(1).stuck, 0U);
  EXPECT_EQ(results.runs.at(2).stuck, 0U);
}

TEST_F(SyllabusRun, ADeadlockIsTalliedAsStuck) {
  for (const RunRecord& run : results_of("semaphore-0 --order seq_cst --fence none -n 100").runs)
    EXPECT_EQ(run.stuck, 100U);
}

TEST_F(SyllabusRun, ThreadsThatWaitForACpuAreNotStuck) {
  const Results results =
      results_of("peterson ticket-lock barrier-semaphores dijkstra-3 --order seq_cst --fence none -t 100ms");
  ASSERT_EQ(results.runs.size(), 4U);
  for (const RunRecord& run : results.runs) EXPECT_EQ(run.stuck + run.forbidden, 0U) << run.test;
}

}  // namespace
}  // namespace fenceline
