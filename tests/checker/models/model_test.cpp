#include <algorithm>

#include "checker/models/models.hpp"
#include "harness.hpp"
#include "random_tests.hpp"

namespace fenceline {
namespace {

using O = OrderChoice;
using F = FenceChoice;

Exploration under(const char* model, const language::Test& test) { return explore(test, model_named(model)); }

// The answers are herd7 7.58's, for sc, tso, armv8, armv8-rcpc, rc11 and c++ in turn.
TEST(Models, AllowWhatHerd7Allows) {
  struct Row {
    Strings tests;
    Variant variant;
    std::string answers;
  };
  const Strings all{"SB", "peterson", "MP", "LB"};
  for (const Row& row : std::vector<Row>{{{"SB", "peterson"}, unfenced, "nyyyyy"},
                                         {{"SB", "peterson"}, {O::acq_rel, F::none}, "nynyyy"},
                                         {{"SB", "peterson"}, {O::relaxed, F::acq_rel}, "nynnyy"},
                                         {all, {O::seq_cst, F::none}, "nnnnnn"},
                                         {all, {O::relaxed, F::seq_cst}, "nnnnnn"},
                                         {{"MP"}, unfenced, "nnyyyy"},
                                         {{"LB"}, unfenced, "nnyyny"},
                                         {{"MP", "LB"}, {O::acq_rel, F::none}, "nnnnnn"},
                                         {{"MP", "LB"}, {O::relaxed, F::acq_rel}, "nnnnnn"}}) {
    for (const std::string& test : row.tests) {
      std::string answers;
      for (const char* model : {"sc", "tso", "armv8", "armv8-rcpc", "rc11", "c++"})
        answers += under(model, from_catalogue(test, row.variant)).allowed().value() ? 'y' : 'n';
      EXPECT_EQ(answers, row.answers) << test << " " << name_of(row.variant.order) << " " << name_of(row.variant.fence);
    }
  }
}

TEST(Models, TheWeakerMachinesDifferOnMessagePassing) {
  for (const char* model : {"pso", "pram", "slow"}) {
    EXPECT_EQ(under(model, from_catalogue("SB", unfenced)).allowed(), true) << model;
    EXPECT_EQ(under(model, from_catalogue("MP", unfenced)).allowed(), model != std::string("pram")) << model;
  }
}

TEST(Models, PlainAccessesRace) {
  EXPECT_TRUE(under("c++", from_catalogue("MP", {O::plain, F::none})).racy);
  EXPECT_FALSE(under("c++", from_catalogue("MP", unfenced)).racy);
  EXPECT_FALSE(under("c++", from_catalogue("dekker")).fails());
}

TEST(Models, NoValueComesOutOfThinAir) {
  const language::Test copy = parsed(R"(C thin-air
{}
P0 (atomic_int* x, atomic_int* y) { int r0 = atomic_load_explicit(x, memory_order_relaxed);
  atomic_store_explicit(y, r0, memory_order_relaxed); }
P1 (atomic_int* x, atomic_int* y) { int r0 = atomic_load_explicit(y, memory_order_relaxed);
  atomic_store_explicit(x, r0, memory_order_relaxed); }
exists (0:r0=42))");
  EXPECT_EQ(under("c++", copy).states.size(), 1U);
}

TEST(Models, AnExchangeNeverLosesItsOwnWrite) {
  const language::Test test =
      parsed("X86 swap\n{ 1:EAX=1; }\nP0 | P1 ;\nMOV [x],$2 | XCHG [x],EAX ;\nexists (1:EAX=2 /\\ x=2)");
  EXPECT_EQ(under("tso", test).allowed(), false);
}

TEST(Models, ALimitLeavesTheQuestionOpen) {
  for (const char* model : {"tso", "armv8"}) {
    const Exploration result = explore(from_catalogue("dekker"), model_named(model), Goal::all_states, {.states = 20});
    EXPECT_EQ(result.allowed(), std::nullopt) << model;
    EXPECT_TRUE(mentions(result.limit, "20"));
  }
}

void expect_inside(const language::Test& test, const char* strong, const char* weak) {
  const Exploration few = under(strong, test);
  const Exploration many = under(weak, test);
  EXPECT_FALSE(few.states.empty());
  EXPECT_TRUE(std::ranges::includes(many.states, few.states)) << strong << " is not inside " << weak;
}

TEST(Models, IncludeEachOtherOnRandomPrograms) {
  for (unsigned seed = 1; seed <= 200; ++seed) {
    SCOPED_TRACE(random_c_test(seed));
    const language::Test test = parsed(random_c_test(seed));
    for (const auto& [strong, weak] : {std::pair{"sc", "tso"},
                                       {"tso", "pso"},
                                       {"sc", "armv8"},
                                       {"armv8", "armv8-rcpc"},
                                       {"tso", "c++"},
                                       {"armv8-rcpc", "c++"},
                                       {"sc", "rvwmo"},
                                       {"rvwmo", "c++"},
                                       {"rc11", "c++"}})
      expect_inside(test, strong, weak);
    expect_inside(parsed(random_x86_test(seed)), "sc", "tso");
    expect_inside(parsed(random_aarch64_test(seed)), "sc", "armv8");
    expect_inside(parsed(random_riscv_test(seed)), "sc", "rvwmo");
  }
}

// With seq_cst on every access, the graph models must give exactly what the machine gives for sc.
TEST(Models, BothEnginesAgreeOnSequentialConsistency) {
  for (unsigned seed = 1; seed <= 200; ++seed) {
    const language::Test test = rewrite(parsed(random_c_test(seed)), {O::seq_cst, F::as_written});
    for (const char* model : {"rc11", "c++", "armv8", "tso"})
      EXPECT_EQ(under(model, test).states, under("sc", test).states) << model << "\n" << random_c_test(seed);
  }
}

}  // namespace
}  // namespace fenceline
