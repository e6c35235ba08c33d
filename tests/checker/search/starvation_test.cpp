#include "checker/models/models.hpp"
#include "harness.hpp"

namespace fenceline {
namespace {

std::optional<bool> starves(const language::Test& test, std::string_view model = "sc") {
  return explore_starvation(test, model_named(model)).starves;
}

TEST(Starvation, TheCataloguesLocksAreAsFairAsTheTextbookSays) {
  for (const char* lock : {"peterson", "dekker", "ticket-lock", "filter-lock"})
    EXPECT_EQ(starves(from_catalogue(lock)), false) << lock;
  for (const char* lock : {"tas-lock", "dec-lock", "dijkstra"}) EXPECT_EQ(starves(from_catalogue(lock)), true) << lock;
  if (!UNDER_QEMU) {
    EXPECT_EQ(starves(from_catalogue("bakery")), false);
  }
}

TEST(Starvation, AThreadMayStayOut) {
  const Strings alternation{"while (load(x, seq_cst) != 0) {} store(x, 1, seq_cst);",
                            "while (load(x, seq_cst) != 1) {} store(x, 0, seq_cst);"};
  const Starvation found = explore_starvation(parsed(c_test(alternation, "exists (x=1)")), sequential_consistency());
  EXPECT_EQ(found.starves, true);
  EXPECT_EQ(found.staying_out, std::vector<int>{1 - found.victim});
}

TEST(Starvation, AStoreThatWaitsForEverIsNoFairRun) {
  EXPECT_EQ(starves(from_catalogue("peterson"), "tso"), false);
  EXPECT_EQ(starves(from_catalogue("ticket-lock"), "tso"), false);
}

TEST(Starvation, NorIsFailingSpuriouslyForEver) {
  EXPECT_EQ(starves(parsed(c_test({"int e = 0; while (!weak_cas(x, &e, 0, seq_cst)) { e = 0; }"}, "exists (x=1)"))),
            false);
}

TEST(Starvation, ACounterThatDecidesLateIsNotSqueezedAway) {
  EXPECT_EQ(starves(parsed(c_test({"int n = fetch_add(x, 1, seq_cst); while (n == 300) {}"}, "exists (x=1)"))), true);
  EXPECT_NE(starves(parsed(
                c_test({"int n = fetch_add(x, 1, seq_cst); while (n * n == 2500 * n && n > 0) {}"}, "exists (x=1)"))),
            false);
  const std::string race = "int n = fetch_add(x, 1, seq_cst); while (n - load(y, seq_cst) == 9 * 9) {}";
  EXPECT_NE(starves(parsed(c_test({race, "fetch_add(y, 1, seq_cst);"}, "exists (x=1)"))), false);
}

using StarvationCommands = Shell;

TEST_F(StarvationCommands, GiveAnAnswerOrNullAndShowTheLoop) {
  const std::string check = "fenceline check tas-lock --order seq_cst --fence none --format json --model ";
  EXPECT_TRUE(mentions(run(check + "sc --starvation").out, "\"starves\": true"));
  EXPECT_TRUE(mentions(run(check + "armv8 --starvation").out, "\"starves\": null"));
  EXPECT_FALSE(mentions(run(check + "sc").out, "starves"));
  const std::string story = run("fenceline explain dijkstra --starvation").out;
  EXPECT_TRUE(mentions(story, "this loop, for ever"));
  EXPECT_TRUE(mentions(story, "finishes a round"));
}

}  // namespace
}  // namespace fenceline
