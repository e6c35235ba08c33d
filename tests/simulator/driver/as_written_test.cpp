// Programs as people write them: they print, return a status, loop for long and use assembly.
#include "simulator/driver/simulation_fixture.hpp"

namespace fenceline {
namespace {

class AsWritten : public SimulatedProgram {
 protected:
  Json check_source(const std::string& source, const std::string& flags = "-n 1000") const {
    write("p.c", c_prelude + source);
    return check_of("p.c " + flags);
  }
  std::string meaning_of(const std::string& source) const { return check_source(source)["meaning"]; }
};

constexpr const char* stores_then_loads = "store(x, 1); a = load(y);";
constexpr const char* its_mirror = "store(y, 1); b = load(x);";

TEST_P(AsWritten, AnExitStatusIsAFailureThatItsSeedRepeats) {
  write_threads(stores_then_loads, its_mirror, "return !a && !b ? 3 : 256;");
  const Json found = check_of("p.c -n 1000");
  EXPECT_EQ(found["failure"], "assertion");
  EXPECT_EQ(found["meaning"], "The program exits with status 3.");
  EXPECT_EQ(check_of(fmt::format("p.c -n 1 --seed {}", found["failing_seed"].dump()))["failure"], "assertion");
}

TEST_P(AsWritten, OutputsAreTalliedAndTheWeakOneIsMarkedAndTold) {
  write_threads(stores_then_loads, its_mirror, R"(int printf(const char*, ...); printf("%d %d\n", a, b);)");
  const Json outputs = check_of("p.c -n 2000")["outputs"];
  ASSERT_EQ(outputs.size(), 4);
  int total = 0;
  for (const Json& output : outputs) {
    total += output["count"].get<int>();
    EXPECT_EQ(output.contains("weak"), output["text"] == "0 0\n");
    if (!output.contains("weak")) continue;
    const Reply told = ask("explain p.c -n 1 --seed " + output["seed"].dump());
    EXPECT_TRUE(mentions(told.out, "How it comes to print \"0 0\""));
    EXPECT_TRUE(mentions(told.out, "stale"));
  }
  EXPECT_EQ(total, 2000);
  const Reply on_one_cpu =
      run(fmt::format("CXX={} taskset -c \"$(grep -oP 'Cpus_allowed_list:\\s*\\K\\d+' /proc/self/status)\" fenceline "
                      "check p.c -n 2000 --format json",
                      GetParam()));
  EXPECT_EQ(Json::parse(on_one_cpu.out)["checks"][0]["outputs"], outputs);
}

TEST_P(AsWritten, TooManyOrTooLongOutputsAreCut) {
  const std::string writes = "for (int i = 0; i < 9; ++i) putchar('0' + x++ % 10 + ";
  write_threads("int putchar(int); " + writes + "0);", "int putchar(int); " + writes + "17);",
                "int printf(const char*, ...); printf(\"%3000d\", 1);");
  const Json check = check_of("p.c -n 4000");
  EXPECT_EQ(check["outputs"].size(), 200);
  EXPECT_EQ(check["more_outputs"], true);
  EXPECT_EQ(check["outputs"][0]["cut"], true);
}

TEST_P(AsWritten, FencesInAssemblyCount) {
  for (const std::string text : {"mfence", "lock; orl $0, (%%rsp)", "dmb ish", ""}) {
    const std::string fence = fmt::format("asm volatile(\"{}\" ::: \"memory\");", text);
    EXPECT_EQ(
        failure_of("store(x, 1);" + fence + "a = load(y);", "store(y, 1);" + fence + "b = load(x);", "assert(a || b);"),
        text.empty() ? "assertion" : "none");
  }
}

TEST_P(AsWritten, ALoopThatIsTooLongIsNamedAndIsNoDeadlock) {
  const Json check = check_source(R"(int play(void* me) {
  for (;;) {
    while (x != !me) thrd_yield();
    x = !!me;
  }
}
int main() { thrd_t t; thrd_create(&t, play, &t); play(0); })",
                                  "-t 100ms");
  EXPECT_EQ(check["failure"], nullptr);
  EXPECT_TRUE(mentions(check["stopped"].dump(), "loop at p.c:11"));
}

TEST_P(AsWritten, AnEndlessLoopsFailureIsFoundInALaterBeginning) {
  write("p.c", std::string(c_prelude) + R"(int first(void* p) { x = 1; return 0; }
int main() { thrd_t t; thrd_create(&t, first, 0);
  assert(!x);
  for (;;) ++a;
})");
  const Json check = check_of("p.c -t 100ms --seed 1");
  EXPECT_EQ(check["failure"], "assertion");
  EXPECT_GT(check["executions"], 2);
}

TEST_P(AsWritten, AnAllowedRaceHidesNoOther) {
  const std::string source = R"(void bump(int* n) { ++*n; }
int first(void* p) { bump(&a); bump(&b); return 0; }
int main() { thrd_t t; thrd_create(&t, first, 0); bump(&a); bump(&b); thrd_join(t, 0); })";
  EXPECT_TRUE(mentions(check_source(source, "-n 300 --allow-race a")["meaning"].dump(), "race on b"));
  for (const std::string patterns : {"a --allow-race b", "'bu*'", "p.c"}) {
    const Json check = check_of("p.c -n 300 --allow-race " + patterns);
    EXPECT_EQ(check["failure"], nullptr) << patterns;
    EXPECT_EQ(check["allowed_races"][0]["line"], 10);
  }
}

TEST_P(AsWritten, TakesArgumentsAndAProjectsFlags) {
  write("in clude/word.h", "#define OTHER WORD");
  write("build/compile_commands.json",
        R"([{"directory": ".", "file": "../p.c",
             "command": "cc '-I../in clude' -DWORD=\\\"-v\\\" -DNDEBUG -O3 -c ../p.c"}])");
  const std::string source = R"(#include "word.h"
int main(int count, char** words) { assert(count == 3 && !strcmp(words[1], OTHER) && !*words[2]); ++words[1][0]; })";
  EXPECT_EQ(check_source(source, "-n 5 -p build --arg -v --arg ''")["failure"], nullptr);
  EXPECT_EQ(check_of("p.c -n 5 -p build")["failure"], "assertion");
  write("build/compile_commands.json", "[]");
  EXPECT_TRUE(mentions(ask("check p.c -p build").err, "no entry for p.c"));
  write("build/compile_commands.json", "[1]");
  EXPECT_TRUE(mentions(ask("check p.c -p build").err, "is not a list of compile commands"));
}

TEST_P(AsWritten, RaisesNoFalseAlarm) {
  const Json check = check_source(R"(#include <dlfcn.h>
#include <sys/mman.h>
void __VERIFIER_assume(int);
int taken; tss_t key;
__attribute__((no_sanitize("thread")))
void lock() { b = 1; while (__atomic_exchange_n(&taken, 1, __ATOMIC_ACQUIRE)) {} }
void never(void* p) { abort(); }
int work(void* p) {
  int* page = mmap(0, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  *page = 1; munmap(page, 4096);
  lock(); ++a; __atomic_store_n(&taken, 0, __ATOMIC_RELEASE);
  return 0;
}
int first(void* p) { tss_set(key, &a); x = 1; work(0); while (!y) {} return 0; }
int main() {
  assert(dlsym(dlopen("libm.so.6", RTLD_NOW), "cos"));
  tss_create(&key, never);
  thrd_t t; thrd_create(&t, first, 0);
  __VERIFIER_assume(x);
  tss_delete(key); y = 1; work(0); thrd_join(t, 0); assert(a == 2);
})");
  EXPECT_TRUE(mentions(check["meaning"].dump(), "No failure in"));
  EXPECT_TRUE(mentions(check["meaning"].dump(), "An assumption was false"));
  EXPECT_FALSE(check.contains("cautions"));
}

TEST_P(AsWritten, AnAnnotationIsTrustedOnlyWhereCodeIsUnseen) {
  const std::string declarations = "void __tsan_acquire(void*), __tsan_release(void*);";
  const std::string sends = declarations + "a = 1; __tsan_release(&x); store(x, 1);";
  const std::string receives = declarations + "if (load(x)) { __tsan_acquire(&x); b = a; }";
  EXPECT_EQ(failure_of(sends, receives), "data_race");
  EXPECT_EQ(failure_of(sends + "asm volatile(\".byte 144, 144, 144, 144\"); ", receives), "none");
}

TEST_P(AsWritten, AbseilsMutexIsTrustedWithoutItsSource) {
  const std::string mutex = "namespace absl { struct Mutex { int word = 0; void Lock(); void Unlock(); }; }\n";
  write("mutex.cpp", mutex + R"(#include <sched.h>
void absl::Mutex::Lock() { while (__sync_lock_test_and_set(&word, 1)) sched_yield(); }
void absl::Mutex::Unlock() { __sync_lock_release(&word); })");
  ASSERT_EQ(run(fmt::format("{} -fPIC -c mutex.cpp", GetParam())).status, 0);
  write("p.cpp", mutex + R"(#include <pthread.h>
absl::Mutex locks[2]; int n;
void* add(void* lock) { locks[!lock && APART].Lock(); ++n; locks[!lock && APART].Unlock(); return 0; }
int main() { pthread_t t; pthread_create(&t, 0, add, &t); add(0); pthread_join(t, 0); })");
  EXPECT_EQ(check_of("p.cpp -n 300 -- mutex.o -DAPART=0")["failure"], nullptr);
  EXPECT_EQ(check_of("p.cpp -n 300 -- mutex.o -DAPART=1")["failure"], "data_race");
}

TEST_P(AsWritten, FindsUndefinedBehaviour) {
  EXPECT_TRUE(mentions(meaning_of(R"(int* _Atomic shared;
int lend(void* p) { int local = 1; shared = &local; return 0; }
int main() { thrd_t t; thrd_create(&t, lend, 0); thrd_join(t, 0); a = *shared; })"),
                       "a thread that has ended"));
  EXPECT_TRUE(mentions(meaning_of(R"(int give(void* p) { return mtx_unlock(&m); }
int main() { mtx_lock(&m); thrd_t t; thrd_create(&t, give, 0); thrd_join(t, 0); })"),
                       "does not hold"));
  EXPECT_TRUE(mentions(meaning_of("int main() { mtx_destroy(&m); mtx_lock(&m); }"), "after it is destroyed"));
  EXPECT_TRUE(mentions(meaning_of("int main() { mtx_lock(&m); mtx_destroy(&m); }"), "while it is locked"));
  EXPECT_TRUE(mentions(meaning_of("int main() { a = *(atomic_int*)malloc(4); }"), "never written"));
  EXPECT_TRUE(mentions(meaning_of("int main() { a = *(atomic_int*)memset(malloc(4), 0xa5, 4); }"), "No failure"));
  EXPECT_EQ(check_source("int main() { assert(*(int*)malloc(4) == 0); }")["failure"], "assertion");
  EXPECT_TRUE(mentions(check_source(R"(int wait_on(void* p) { while (!x) {} return 0; }
int main() { thrd_t t; thrd_create(&t, wait_on, 0); })")["cautions"][0]
                           .dump(),
                       "other threads had not ended"));
}

TEST_P(AsWritten, AStepInALibraryIsToldByTheLineThatCalledIt) {
  write("lib/cell.h", "void put(int* cell) {\n  *cell = 1;\n}\n");
  write("p.c", std::string(c_prelude) + R"(#include "lib/cell.h"
int first(void* p) { put(&a); return 0; }
int main() { thrd_t t; thrd_create(&t, first, 0); put(&a); thrd_join(t, 0); })");
  const std::string told = ask("explain p.c").out;
  for (const char* part : {"p.c:11: int first", "p.c:12: int main", "inside put at cell.h:2", "a, at cell.h:2"})
    EXPECT_TRUE(mentions(told, part));
}

TEST_P(AsWritten, UpdatesThatClangDoesNotReportAreSeen) {
  if (std::string(GetParam()) != "clang++") GTEST_SKIP() << "GCC has no such built-in";
  const std::string cells = "static int top; static float sum;";
  write("p.c", c_prelude + cells + R"(
int first(void* p) { a = 1; __atomic_fetch_add(&sum, 0.5f, __ATOMIC_RELAXED);
  __atomic_fetch_max(&top, 7, ORDER); return 0; }
int main() { thrd_t t; thrd_create(&t, first, 0); __atomic_fetch_add(&sum, 1.0f, __ATOMIC_RELAXED);
  if (__atomic_fetch_max(&top, -1, __ATOMIC_ACQUIRE) == 7) b = a;
  thrd_join(t, 0); assert(top == 7 && sum == 1.5f); })");
  EXPECT_EQ(check_of("p.c -n 500 -- -DORDER=__ATOMIC_RELAXED")["failure"], "data_race");
  EXPECT_TRUE(mentions(check_of("p.c -n 500 -- -DORDER=__ATOMIC_RELEASE")["meaning"].dump(), "No failure"));
}

INSTANTIATE_TEST_SUITE_P(Compilers, AsWritten, testing::Values("g++", "clang++"));

}  // namespace
}  // namespace fenceline
