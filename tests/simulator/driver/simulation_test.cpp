// check, explain and fix on whole programs.
#include <set>

#include "simulator/driver/simulation_fixture.hpp"

namespace fenceline {
namespace {

class Simulation : public SimulatedProgram {};

TEST_P(Simulation, ReachesWhatCppAllows) {
  EXPECT_EQ(failure_of("store(x, 1); store(y, 2);", "store(y, 1); store(x, 2);", "assert(x + y > 2);"), "assertion");
  EXPECT_EQ(failure_of("x = 1; store(y, 1);", "assert(!load(y) || x);"), "assertion");
  EXPECT_EQ(failure_of("int e = 0; assert(atomic_compare_exchange_weak(&x, &e, 1));", ""), "assertion");
  EXPECT_EQ(
      failure_of("x = 1; store(y, 1);", "if (load(y)) { atomic_thread_fence(memory_order_seq_cst); assert(load(x)); }"),
      "assertion");
  EXPECT_EQ(
      failure_of("for (int i = 1; i < 200; ++i) store(x, i); store(y, 1);", "while (!load(y)) {} assert(load(x));"),
      "assertion");
}

TEST_P(Simulation, AndNothingElse) {
  const std::string fence = "atomic_thread_fence(memory_order_seq_cst);";
  EXPECT_EQ(failure_of("x = 1; a = y;", "y = 1; b = x;", "assert(a || b);"), "none");
  EXPECT_EQ(failure_of("store(x, 1);" + fence + "a = load(y);", "y = 1; b = x;", "assert(a || b);"), "none");
  EXPECT_EQ(failure_of("a = 1;" + fence + "store(x, 1);", "while (!load(x)) {}" + fence + "assert(a);"), "none");
  EXPECT_EQ(failure_of("for (int i = 0; i < 300000 && !x; ++i) {}", "", "", 2), "none");
}

TEST_P(Simulation, FindsEachKindOfFailure) {
  EXPECT_EQ(failure_of("memset(text, 1, 99);", "a = text[50];"), "data_race");
  EXPECT_EQ(failure_of("free(p); x = 1;", "if (x) a = *(int*)p;"), "data_race");
  EXPECT_EQ(failure_of("while (!a) {}", "a = 1;"), "data_race");
  EXPECT_EQ(failure_of("mtx_lock(&m); mtx_lock(&n);", "mtx_lock(&n); mtx_lock(&m);"), "deadlock");
  EXPECT_EQ(failure_of("x = 1; while (y) {} x = 0;", "y = 1; while (x) thrd_yield(); y = 0;"), "deadlock");
  EXPECT_EQ(failure_of("for (;;) { mtx_lock(&m); if (a) break; mtx_unlock(&m); }", "while (!b) {}"), "deadlock");
  EXPECT_EQ(failure_of("x = 1;", "if (x) *(int*)0 = 1;"), "crash");
}

TEST_P(Simulation, SaysWhatItCannotSee) {
  EXPECT_TRUE(mentions(failure_of("int pause(void); pause();", ""), "does not know"));
  EXPECT_TRUE(mentions(failure_of("a = 1; asm volatile(\".byte 144, 144, 144, 144\");", "a = 2;"), "inline assembly"));
  const std::string call_once_of_libcxx =
      R"(void once(void) asm("_ZNSt3__111__call_onceERVmPvPFvS2_E") __attribute__((weak)); if (once) once(); a = 1;)";
  EXPECT_TRUE(mentions(failure_of(call_once_of_libcxx, "a = 2;"), "libc++'s call_once"));
  EXPECT_TRUE(mentions(failure_of("no_such_name = 1;", ""), "p.c:10:"));
}

TEST_P(Simulation, ExplainsAndRepairsByLine) {
  write_threads("a = 1; store(x, 1);", "if (load(x)) b = a;");
  const Reply explained = ask("explain p.c --seed 5");
  EXPECT_TRUE(mentions(explained.out, "A data race on a: P1 writes it at p.c:10, main reads it at p.c:11"));
  EXPECT_EQ(explained.out, ask("explain p.c --seed 5").out);
  const Reply fixed = ask("fix p.c -n 2000");
  for (const char* part : {"line 10: make the store to x release", "line 11: make the load of x acquire", "not proved"})
    EXPECT_TRUE(mentions(fixed.out, part));
  write_threads("x = x + 1;", "store(x, load(x) + 1);", "assert(x == 2);");
  EXPECT_EQ(ask("fix p.c -n 2000").status, 1);
}

TEST_P(Simulation, TheStandardLibraryRaisesNoAlarm) {
  write("other.cpp", "int fresh = SEVEN;");
  const Reply reply = ask("check \"$PROJECT/tests/data/standard_library.cc\" -n 500 -- other.cpp -DSEVEN=7");
  EXPECT_EQ(reply.status, 0) << reply.out << reply.err;
  EXPECT_TRUE(mentions(reply.out, "No failure in 500 simulated executions (seed 1); not a proof"));
}

TEST_P(Simulation, WaitsThatGoThroughTheSharedLibraryOfGcc16) {
  const auto check = [&](const std::string& flags) {
    return ask("check \"$PROJECT/tests/data/library_wait.cc\" -n 500 -- " + flags).out;
  };
  EXPECT_TRUE(mentions(check("-DORDER=acquire"), "No failure in 500"));
  EXPECT_TRUE(mentions(check("-DORDER=relaxed"), "A data race on parcel"));
  EXPECT_TRUE(mentions(check("-DORDER=acquire -DSILENT"), "deadlock"));
}

TEST_P(Simulation, ARepairNamesTheLineThatChoseTheOrder) {
  write("p.c", std::string(c_prelude) + R"(void set(memory_order order) { store(y, 1);
  atomic_store_explicit(&x, 1, order); }
int first(void* p) { a = 1; set(relaxed); return 0; }
int main() { thrd_t t; thrd_create(&t, first, 0);
  while (!load(x)) {}
  for (int i = 0; i < 7000; ++i) b += y == 5;
  b = a; thrd_join(t, 0); })");
  const Json repair = Json::parse(ask("fix p.c -n 100 --format json").out);
  EXPECT_EQ(repair["status"], "found");
  std::set<std::pair<int, std::string>> changes;
  for (const Json& change : repair["changes"]) changes.emplace(change["line"], change["order"]);
  EXPECT_TRUE(changes.contains({12, "release"}) || changes.contains({10, "release"})) << repair;
  EXPECT_FALSE(changes.contains({11, "release"})) << repair;
}

TEST_P(Simulation, ARepairRaisesTheOrderOfAFailure) {
  write_threads(
      "a = 1; x = 1;",
      "int e = 0; if (!atomic_compare_exchange_strong_explicit(&x, &e, 0, memory_order_acquire, relaxed)) b = a;");
  EXPECT_TRUE(mentions(ask("fix p.c -n 2000").out,
                       "line 11: make the read-modify-write of x acquire, and acquire when it fails"));
}

INSTANTIATE_TEST_SUITE_P(Compilers, Simulation, testing::Values("g++", "clang++"));

}  // namespace
}  // namespace fenceline
