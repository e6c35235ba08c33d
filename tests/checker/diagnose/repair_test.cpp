#include "checker/diagnose/repair.hpp"

#include "experiment/explain/explain.hpp"
#include "harness.hpp"
#include "language/syntax/print.hpp"
#include "report/story/narrator.hpp"

namespace fenceline {
namespace {

std::vector<Edit> edits_for(const char* test, const char* model) {
  return find_repair(make_editable(from_catalogue(test, unfenced)), model_named(model)).edits.value();
}

TEST(Repair, StoreBufferingNeedsSeqCstInBothThreads) {
  const std::vector<Edit> edits = edits_for("SB", "tso");
  ASSERT_EQ(edits.size(), 2U);
  const EditableTest test = make_editable(from_catalogue("SB", unfenced));
  EXPECT_NE(test.sites[edits[0].site].uses[0].thread, test.sites[edits[1].site].uses[0].thread);
  for (const Edit& edit : edits) EXPECT_EQ(edit.order, Order::seq_cst);
}

TEST(Repair, MessagePassingNeedsNothingOnX86AndOnlyReleaseAndAcquireInCpp) {
  EXPECT_TRUE(edits_for("MP", "tso").empty());
  std::multiset<Order> orders;
  for (const Edit& edit : edits_for("MP", "c++")) orders.insert(edit.order);
  EXPECT_EQ(orders, (std::multiset{Order::acquire, Order::release}));
}

TEST(Repair, NoFenceHelpsAProgramThatIsWrongUnderSc) {
  EXPECT_TRUE(find_repair(make_editable(from_catalogue("naive-lock", unfenced)), model_named("c++")).is_wrong_under_sc);
}

TEST(Repair, CoversDekkersRetryPath) {
  // One for each thread's first try, and one for the retry.
  EXPECT_EQ(std::ranges::count(edits_for("dekker-twice", "tso"), Order::seq_cst, &Edit::order), 3);
  const std::string text = print_litmus(from_catalogue("dekker-twice"));
  const std::string unguarded =
      replace_all(text, "// and try again\n      atomic_thread_fence(memory_order_seq_cst);", "");
  ASSERT_NE(unguarded, text);
  EXPECT_EQ(explore(parsed(unguarded), model_named("tso")).allowed(), true);
}

// Gives the number of edits.
std::size_t expect_minimal(const language::Test& test, const Model& model) {
  const std::vector<Edit> repair = find_repair(make_editable(test), model).edits.value();
  const auto fails = [&](const std::vector<Edit>& edits) {
    return explore(edited_test(make_editable(test), edits), model, Goal::first_failure).fails();
  };
  EXPECT_FALSE(fails(repair));
  for (std::size_t i = 0; i < repair.size(); ++i) {
    std::vector<Edit> fewer = repair;
    fewer.erase(fewer.begin() + static_cast<long>(i));
    EXPECT_TRUE(fails(fewer)) << "edit " << i << " is not needed";
  }
  return repair.size();
}

TEST(Repair, WorksAndIsMinimal) {
  for (const char* test : {"SB", "R", "2+2W", "peterson", "dekker", "bread-3"}) {
    for (const char* model : {"pso", "armv8", "c++"}) {
      SCOPED_TRACE(std::string(test) + " under " + model);
      EXPECT_GT(expect_minimal(from_catalogue(test, unfenced), model_named(model)), 0U);
    }
  }
}

TEST(Explain, NamesTheTwoAccessesThatWereReordered) {
  const Explanation explanation = narrate(explain(from_catalogue("SB", unfenced), model_named("tso")));
  EXPECT_EQ(explanation.steps.size(), 5U);
  EXPECT_EQ(explanation.stores, (Strings{"P0's buffer", "P1's buffer", "memory"}));
  EXPECT_TRUE(
      mentions(explanation.conclusion, "P0's read of y (line 20) went ahead of its earlier write to x (line 18)"));
}

TEST(Explain, SaysWhoReadFromWhom) {
  const Explanation explanation = narrate(explain(from_catalogue("MP", unfenced), model_named("c++")));
  EXPECT_EQ(std::ranges::count_if(explanation.steps, [](const ExplanationStep& step) { return step.reads_from >= 0; }),
            1);
  EXPECT_TRUE(mentions(explanation.reasons.at(0), "release"));
}

TEST(Explain, SaysWhatRulesAnOutcomeOut) {
  const Explanation explanation = narrate(explain(from_catalogue("SB"), model_named("c++")));
  EXPECT_TRUE(explanation.steps.empty());
  EXPECT_TRUE(mentions(join(explanation.reasons, "\n"), "atomic_thread_fence(memory_order_seq_cst)"));
}

}  // namespace
}  // namespace fenceline
