// Repairs are edits of the user's text: each is saved, read again and checked.
#include <fmt/format.h>

#include <random>

#include "experiment/explain/fixing.hpp"
#include "harness.hpp"
#include "random_tests.hpp"

namespace fenceline {
namespace {

// @ is a location, and $ the variable that a load goes into.
struct Spellings {
  std::string model;
  std::string heading;
  std::string parameters;
  Strings stores;
  Strings loads;
};

const std::vector<Spellings>& spellings() {
  static const std::vector<Spellings> all{
      {"c++",
       "#define WEAK memory_order_relaxed\n#define PUT(p) { int v = 1; atomic_store_explicit(p, v, WEAK); }\n"
       "#define GET(p, o) atomic_load_explicit(p, o)\n#define SET(p) *p = 1\n"
       "void put(atomic_int* p) { if (p != NULL) atomic_store_explicit(p, 1, WEAK); }  // a helper\n"
       "int get(atomic_int* p, memory_order o) { return atomic_load_explicit(p, o); }\n",
       "atomic_int* x, int* y",
       {"atomic_store_explicit(@, 1, WEAK);", "PUT(@)", "put(@);", "*@ = 1;", "SET(@);", "(*@)++;", "@[0] |= 1 + 0;",
        "if (r0 < 5) __atomic_store_n(@, 1, __ATOMIC_RELAXED);",
        "atomic_fetch_add_explicit(@,\n    1, WEAK);  // split", "for (int i = 0; i < 1; i++) put(@);"},
       {"$ = GET(@, WEAK);", "$ = get(@, memory_order_relaxed);", "$ = *@;", "if (GET(@, WEAK)) $ = 1; else $ = 0;",
        "atomic_compare_exchange_strong_explicit(@, &$, 0, WEAK, WEAK);"}},
      {"c++",
       "std::atomic<int> x, y;\nvoid put(std::atomic<int>& to) { to.store(1, std::memory_order::relaxed); }\n",
       "",
       {"@.store(1, std::memory_order_relaxed);", "put(@);",
        "std::atomic_store_explicit(&@, 1, std::memory_order_relaxed);",
        "{ @.exchange(1, std::memory_order_acquire); std::atomic_thread_fence(std::memory_order_acquire); }"},
       {"$ = @.load(std::memory_order_relaxed);", "@.compare_exchange_strong($, 0, std::memory_order_relaxed);"}},
      {"lkmm",
       "#define PUT(v) WRITE_ONCE(v, 1)\n",
       "atomic64_t* x, atomic64_t* y",
       {"WRITE_ONCE(*@, 1);", "PUT(*@);", "atomic64_set(@, 1);", "atomic64_xchg_relaxed(@, 1);", "*@ = 1; barrier();",
        "atomic64_inc(@); smp_rmb();"},
       {"$ = READ_ONCE(@[0]);", "$ = atomic64_read(@);", "$ = rcu_dereference(*@);",
        "$ = atomic64_fetch_add_release(0, @);"}}};
  return all;
}

// Message passing or store buffering.
std::string spelled_test(const Spellings& known, unsigned seed) {
  std::mt19937 random(seed);
  const auto pick = [&](const Strings& choices, const char* location, const char* variable = "") {
    return replace_all(replace_all(choices[random() % choices.size()], "@", location), "$", variable);
  };
  const bool passes_message = random() % 2 == 0;
  const Strings steps{pick(known.stores, "x"), passes_message ? pick(known.stores, "y") : pick(known.loads, "y", "r0"),
                      passes_message ? pick(known.loads, "y", "r0") : pick(known.stores, "y"),
                      pick(known.loads, "x", "r1")};
  std::string text = "C t\n{}\n" + known.heading;
  for (int thread = 0; thread < 2; ++thread)
    text += fmt::format("P{}({}) {{\n  int r0 = 0, r1 = 0;  /* kept */\n  {}\n  {}\n}}\n", thread, known.parameters,
                        steps[2 * thread], steps[2 * thread + 1]);
  return text + (passes_message ? "exists (1:r0=1 /\\ 1:r1=0)\n" : "exists (0:r0=0 /\\ 1:r1=0)\n");
}

TEST(SavedRepairs, AreReadBackAndHold) {
  unsigned repaired = 0;
  for (const Spellings& known : spellings()) {
    for (unsigned seed = 1; seed <= seeds_for_oracle(40); ++seed) {
      const std::string text = spelled_test(known, seed);
      const Fix fix = make_fix(parsed(text), model_named(known.model));
      SCOPED_TRACE(text + fix.bytes);
      repaired += fix.record.status == RepairRecord::Status::found;
      const language::Test saved = parsed(fix.bytes);
      const Exploration check = explore(saved, model_named(known.model));
      EXPECT_TRUE(check.is_proof() && !check.fails());
      EXPECT_EQ(explore(saved, sequential_consistency()).states,
                explore(parsed(text), sequential_consistency()).states);
      EXPECT_TRUE(mentions(fix.bytes, "  int r0 = 0, r1 = 0;  /* kept */\n"));
      EXPECT_FALSE(known.model == "lkmm" && contains(fix.bytes, "atomic_"));
    }
  }
  RecordProperty("repaired", static_cast<int>(repaired));
  EXPECT_GT(repaired, seeds_for_oracle(100));
}

TEST(SavedRepairs, LeaveOutAChangeThatCouldNotBeReadBack) {
  const std::string text = c_test({"store(x, 1, relaxed); *d += __sync_fetch_and_add(z, 1); int r = load(y, relaxed);",
                                   "store(y, 1, relaxed); int r = load(x, relaxed);"},
                                  "exists (0:r=0 /\\ 1:r=0)");
  EXPECT_EQ(make_fix(parsed(text), model_named("c++")).record.status, RepairRecord::Status::found);
}

TEST(SavedRepairs, SayWhatAChangeInAMacroReachesAndKeepTheLineEnds) {
  const std::string text =
      "C t\r\n{}\r\n#define STEP(a, b) atomic_store_explicit(a, 1, 0); int r = atomic_load_explicit(b, 0)\r\n"
      "P0(atomic_int* x, atomic_int* y) { STEP(x, y); }\r\nP1(atomic_int* x, atomic_int* y) { STEP(y, x); }\r\n"
      "exists (0:r=0 /\\ 1:r=0)\r\n";
  const Fix fix = make_fix(parsed(text), model_named("c++"));
  EXPECT_EQ(fix.bytes, replace_all(text, "; int r", "; atomic_thread_fence(memory_order_seq_cst); int r"));
  ASSERT_EQ(fix.record.changes.size(), 1U);
  EXPECT_EQ(fix.record.changes[0].shared_in, "macro STEP");
  EXPECT_EQ(fix.record.changes[0].reaches.size(), 2U);
}

}  // namespace
}  // namespace fenceline
