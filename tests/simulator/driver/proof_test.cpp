// What `check`, `explain` and `fix` prove of a program, and what they must not.
#include "simulation_fixture.hpp"

namespace fenceline {
namespace {

class ProvedProgram : public SimulatedProgram {
 protected:
  // "proved", a failure, or why there is no proof. The budget is ample, since a search that ends does not use it.
  std::string verdict_on(const std::string& flags) const {
    const Json check = check_of(flags);
    if (!check["failure"].is_null()) return check["failure"];
    return check["exhaustive"] == true ? "proved" : check.value("unproved", "no proof was tried");
  }

  std::string verdict_of(const std::string& first, const std::string& second, const std::string& after = "",
                         const std::string& runs = "10M") const {
    write_threads(first, second, after);
    return verdict_on("p.c --max-states " + runs);
  }

  void write_cpp(const std::string& globals, const std::string& body) const {
    write("p.cpp",
          "#include <atomic>\n#include <cassert>\n#include <condition_variable>\n#include <thread>\n"
          "using namespace std; using enum memory_order; using namespace chrono_literals;\n" +
              globals + "\nint main() {\n" + body + "\n}\n");
  }

  static std::string draws(char name) {
    return fmt::format("for (int i = 0; i < 10; i++) text[atomic_fetch_add(&x, 1)] = '{}';", name);
  }
};

TEST_P(ProvedProgram, AProofCountsEachExecutionOnceAndStopsEarly) {
  write_threads("store(x, 1); a = load(y);", "store(y, 1); b = load(x);", R"(printf("%d %d\n", a, b);)");
  const Json check = check_of("p.c --max-states 10M -- -include stdio.h");
  EXPECT_EQ(check["exhaustive"], true);
  EXPECT_EQ(check["executions"], 4);
  ASSERT_EQ(check["outputs"].size(), 4U);
  for (const Json& output : check["outputs"]) {
    EXPECT_EQ(output.contains("weak"), output["text"] == "0 0\n");
    const Json again = check_of(fmt::format("p.c -n 1 --seed {} -- -include stdio.h", output["seed"].dump()));
    EXPECT_EQ(again["outputs"][0]["text"], output["text"]);
  }
  const std::string text = ask("check p.c --max-states 10M -- -include stdio.h").out;
  EXPECT_TRUE(mentions(replace_all(text, "\n", " "),
                       "proved: all 4 executions that RC11 allows, for these threads and inputs"));
  EXPECT_TRUE(mentions(text, "this covers load buffering too"));
  EXPECT_EQ(verdict_on("p.c -n 50 -- -include stdio.h"), "no proof was tried");
}

TEST_P(ProvedProgram, AFailureThatASampleMissesIsFoundReplayedAndTold) {
  write_threads("for (int i = 1; i <= 3000; i++) if (i % 25 == 0) store(x, i); store(y, 1);",
                "if (load(y)) { a = load(x); b = load(x); assert(a != 125 || b != 1100); }");
  const Json check = check_of("p.c --max-states 10M");
  ASSERT_EQ(check["failure"], "assertion");
  const std::string seed = check["failing_seed"].dump();
  EXPECT_GT(check["failing_seed"], std::uint64_t{1} << 52);
  EXPECT_EQ(check_of("p.c -n 1 --seed " + seed)["failure"], "assertion");
  const std::string story = ask("explain p.c -n 1 --seed " + seed).out;
  EXPECT_TRUE(mentions(story, "125"));
  EXPECT_TRUE(mentions(story, "1100"));
}

TEST_P(ProvedProgram, ARoundThatChangesSomethingIsNotIdle) {
  const std::string raise = "store(x, 1);";
  EXPECT_EQ(verdict_of(raise, "while (!load(x)) thrd_yield();"), "proved");
  for (const char* loop :
       {"long n = 0; while (!load(x)) n++; assert(n != 1000000007);", "while (!load(x)) a++; assert(a != 1000000007);",
        "while (!load(x)) strncat(text, \"\", 1);", "static _Thread_local int n; while (!load(x)) n++;"}) {
    EXPECT_TRUE(mentions(verdict_of(raise, loop, "", "2k"), "Not proved: ")) << loop;
  }
}

TEST_P(ProvedProgram, RetriesAndWaitsAreProved) {
  const std::string retry = "int n; do n = load(x); while (!atomic_compare_exchange_weak(&x, &n, n + 1));";
  EXPECT_EQ(verdict_of(retry + "{" + retry + "}", retry, "assert(x == 3);"), "proved");
  const std::string announced = "int n; do { n = x; y = n; } while (!atomic_compare_exchange_weak(&x, &n, n + 1));";
  EXPECT_EQ(verdict_of(announced, retry, "assert(x == 2);"), "proved");
  EXPECT_EQ(verdict_of("mtx_lock(&m); a = 1; mtx_unlock(&m);",
                       "for (int n = 0; !n; mtx_unlock(&m)) { mtx_lock(&m); n = a; }"),
            "proved");
}

TEST_P(ProvedProgram, WhatMayDifferFromRunToRunIsNotProved) {
  const auto reason_for = [&](const std::string& code, const std::string& flags = "") {
    write_threads("store(x, 1);", code);
    return verdict_on("p.c --max-states 300 " + flags);
  };
  EXPECT_TRUE(mentions(reason_for("a = time(0);"), "reads the clock at p.c:11"));
  EXPECT_TRUE(mentions(reason_for("a = rand();"), "random numbers at p.c:11"));
  EXPECT_TRUE(mentions(reason_for("a = clock();"), "calls clock"));
  EXPECT_TRUE(mentions(reason_for("a = *(volatile int*)&x;", "--allow-race x"), "a race was allowed"));
  EXPECT_TRUE(mentions(reason_for("a = __atomic_load_n((char*)&x, 0);"), "different sizes"));
  EXPECT_TRUE(mentions(reason_for("__VERIFIER_assume(0);", "-- -Wno-implicit-function-declaration"),
                       "kept all the assumptions"));
#if defined(__x86_64__)
  EXPECT_TRUE(
      mentions(reason_for("_mm_stream_si32(&a, 1);", "-- -include emmintrin.h"), "out of the simulation's sight"));
#endif
  write_threads(draws('a') + draws('a'), draws('b') + draws('b'));
  EXPECT_TRUE(mentions(verdict_on("p.c --max-states 300"), "fewer threads or operations, or raise --max-states"));
}

TEST_P(ProvedProgram, AStructThatIsPassedOrReturnedCanRace) {
#if !defined(__x86_64__)
  GTEST_SKIP() << "GCC's copies are reported only on x86-64";
#endif
  for (const char* size : {"2", "6"}) {
    write("struct.h",
          fmt::format("struct S {{ long n[{}]; }} g; struct S make(void) {{ return (struct S){{{{1, 2}}}}; }}\n"
                      "double use(double d, struct S s) {{ return d + s.n[1]; }}",
                      size));
    const auto verdict = [&](const std::string& first, const std::string& second, const std::string& after) {
      write_threads(first, second, after);
      return verdict_on("p.c --max-states 10M -- -include struct.h");
    };
    EXPECT_EQ(verdict("g = make();", "a = g.n[1];", ""), "data_race");
    EXPECT_EQ(verdict("use(0, g);", "g.n[1] = 1;", ""), "data_race");
    EXPECT_EQ(verdict("g = make();", "", "assert(use(0.5, g) == 2.5);"), "proved");
  }
}

TEST_P(ProvedProgram, LoadBufferingIsNamedByAProofAndByASample) {
  write_threads("a = load(x); store(y, 1);", "b = load(y); store(x, 1);", "assert(!a || !b);");
  for (const char* budget : {"--max-states 10M", "-n 300"}) {
    const Json race = check_of(std::string("p.c ") + budget)["load_buffering"];
    EXPECT_EQ(race["load"]["line"].get<int>() + race["store"]["line"].get<int>(), 10 + 11);
    EXPECT_TRUE(mentions(race["meaning"].get<std::string>(), "C++ and ARM allow more"));
  }
  const std::string count = "atomic_fetch_add_explicit(&x, 1, relaxed);";
  write_threads(count + "store(y, 1);" + count, count + count);
  EXPECT_FALSE(check_of("p.c --max-states 10M").contains("load_buffering"));
}

TEST_P(ProvedProgram, ARepairIsProvedAndCannotBeWeakened) {
  write_threads("a = 1; store(x, 1);", "while (!load(x)) {} assert(a);");
  const Json repair = Json::parse(ask("fix p.c --max-states 10M --format json").out);
  EXPECT_EQ(repair["exhaustive"], true);
  EXPECT_EQ(repair["changes"].size(), 2U);
  EXPECT_TRUE(mentions(repair["meaning"].get<std::string>(), "No part of the repair can be weakened"));
}

TEST_P(ProvedProgram, OnlyRc11LetsARelaxedStoreGoOnWithAReleaseSequence) {
  write_threads("a = 1; atomic_store_explicit(&x, 1, memory_order_release); store(x, 2);", "if (x == 2) b = a;");
  EXPECT_EQ(verdict_on("p.c --max-states 10M"), "data_race");
  EXPECT_EQ(verdict_on("p.c --max-states 10M --model rc11"), "proved");
}

TEST_P(ProvedProgram, TimeoutsAndTheLibrarysWaitsAreCovered) {
  write_cpp("mutex m; condition_variable c; bool done; atomic<bool> flag; atomic<int> word;",
            R"(auto owner = make_shared<int>(7);
jthread t([owner] { { lock_guard l(m); done = true; } c.notify_one(); flag = true; flag.notify_one(); });
for (unique_lock l(m); !done;) puts(c.wait_for(l, 1h) == cv_status::timeout ? "late" : "woken"), done = true;
flag.wait(false); this_thread::sleep_for(1ms);)");
  const Json check = check_of("p.cpp --max-states 10M -- -include cstdio");
  EXPECT_EQ(check["exhaustive"], true) << check["meaning"];
  EXPECT_EQ(check["outputs"].size(), 3U);

  write_cpp("atomic<int*> top; int item;",
            "for (int* seen = nullptr; item == 0 && !top.compare_exchange_weak(seen, &item, acquire);) {}");
  EXPECT_EQ(verdict_on("p.cpp --max-states 10M"), "proved");

  write_cpp("mutex m; condition_variable c; bool done;",
            R"(jthread t([] { lock_guard l(m); done = true; c.notify_one(); });
unique_lock l(m); assert(c.wait_for(l, 1h, [] { return done; }));)");
  EXPECT_TRUE(mentions(verdict_on("p.cpp --max-states 300"), "a timeout or a sleep ends too soon"));
}

TEST_P(ProvedProgram, SoAreTheWaitsOfGcc16) {
  const std::string program = "\"$PROJECT/tests/data/library_wait.cc\" --max-states 10M -- ";
  EXPECT_EQ(verdict_on(program + "-DORDER=acquire"), "proved");
  EXPECT_EQ(verdict_on(program + "-DORDER=acquire -DSILENT"), "deadlock");
}

INSTANTIATE_TEST_SUITE_P(Compilers, ProvedProgram, testing::Values("g++", "clang++"));

}  // namespace
}  // namespace fenceline
