// Users' own files: compiled at run time, cached, and kept from doing harm.
#include "harness.hpp"
#include "random_tests.hpp"
#include "record/file/result_file.hpp"

namespace fenceline {
namespace {

#ifdef __aarch64__
const auto native_test = random_aarch64_test;
const auto foreign_test = random_x86_test;
#elif defined(__riscv)
const auto native_test = random_riscv_test;
const auto foreign_test = random_x86_test;
#else
const auto native_test = random_x86_test;
const auto foreign_test = random_aarch64_test;
#endif

std::string one_thread(const std::string& name, const std::string& body) {
  return "C " + name + "\n{ int a[2] = {0, 0}; }\nP0 (atomic_int* x, int* a) {\n" + body + "\n}\nexists (x=41)\n";
}

class UserFile : public Shell {
 protected:
  UserFile() { write("good.litmus", one_thread("good", "atomic_store(x, 41);")); }
  std::uint64_t count_of_good(const std::string& flags = "") {
    return results_of("good.litmus -n 100 " + flags).runs.at(0).forbidden;
  }
};

// Status 0 means that the hardware and the models agreed on every state.
TEST_F(UserFile, RandomProgramsStayInsideTheirModels) {
  for (unsigned seed = 1; seed <= 12; ++seed) {
    write("all/c" + std::to_string(seed) + ".litmus", random_c_test(seed));
    write("all/asm" + std::to_string(seed) + ".litmus", native_test(seed));
  }
  const Reply reply = run("fenceline run all -n 2000 -o out.json");
  if (contains(reply.err, "this processor")) GTEST_SKIP() << reply.err;
  EXPECT_EQ(reply.status, 0) << reply.err;
  EXPECT_EQ(read_results(read("out.json"), "out.json").runs.size(), 24U);
}

TEST_F(UserFile, AnotherArchitectureIsPointedToCheck) {
  write("other.litmus", foreign_test(1));
  const Reply reply = run("fenceline run other.litmus");
  EXPECT_EQ(reply.status, 2);
  EXPECT_TRUE(mentions(reply.err, "fenceline check"));
  EXPECT_EQ(run("fenceline check other.litmus").status, 0);
}

TEST_F(UserFile, ABadFileDoesNotStopTheOthers) {
  write("bad.litmus", one_thread("bad", "int = 3;"));
  write("wild.litmus", one_thread("wild", "int i = atomic_load(x) + 100000000; a[i] = 1;"));
  write("huge.litmus", std::string(2'000'000, ' '));
  write("@all", "# an index\nhuge.litmus\nbad.litmus\nwild.litmus\nsub/@more\n");
  write("sub/@more", "../good.litmus\n");
  const Reply reply = run("fenceline run @all -n 100 --format litmus7");
  EXPECT_EQ(reply.status, 2);
  EXPECT_TRUE(mentions(reply.err, "bad.litmus:4:"));
  EXPECT_TRUE(mentions(reply.err, "wild"));
  EXPECT_TRUE(mentions(reply.err, "limit of 1 MB"));
  EXPECT_TRUE(mentions(reply.out, "Observation good Always 100 0"));
}

TEST_F(UserFile, AnEndlessLoopIsNamedAndTheRestIsKept) {
  write("loop.litmus", one_thread("forever", "while (1) { atomic_fetch_add(x, 2); }"));
  const Reply reply = run("fenceline run good.litmus loop.litmus -n 100 --format litmus7");
  EXPECT_EQ(reply.status, 2);
  EXPECT_TRUE(mentions(reply.err, "forever"));
  EXPECT_TRUE(mentions(reply.out, "Observation good Always"));
}

TEST_F(UserFile, NoShellOrCompilerSeesANameOrAPath) {
  write("d\xC3\xA9 $(touch x)/a b.litmus", one_thread("\"*/`>x`#error", "atomic_store(x, 41);"));
  EXPECT_EQ(results_of("d*/*.litmus -n 100").runs.at(0).forbidden, 100U);
  EXPECT_NE(run("test -e x").status, 0);
}

TEST_F(UserFile, TheCacheIsUsedAndSurvivesDamage) {
  const std::string compiler = COMPILER;
  write("bin/counting", "#!/bin/sh\n[ \"$1\" = --version ] || echo >>calls\nexec " + compiler + " \"$@\"\n");
  const auto calls_after = [&](const std::string& flags) {
    EXPECT_EQ(count_of_good("--cxx counting " + flags), 100U);
    return read("calls").size();
  };
  EXPECT_EQ(calls_after(""), 1U);
  EXPECT_EQ(calls_after(""), 1U);
  EXPECT_EQ(calls_after("--cxxflags=-O0"), 2U);
  run("find cache -type f | while read -r f; do head -c 100 \"$f\" >part; cp part \"$f\"; done");
  EXPECT_EQ(calls_after(""), 3U);
}

TEST_F(UserFile, TwoRunsShareAColdCache) {
  EXPECT_EQ(run("fenceline run good.litmus -n 100 & fenceline run good.litmus -n 100 && wait $!").status, 0);
  EXPECT_EQ(count_of_good(), 100U);
}

TEST_F(UserFile, OnlyTheCatalogueRunsWithoutACompiler) {
  const Reply reply = run("CXX=no-such-compiler fenceline run good.litmus");
  EXPECT_EQ(reply.status, 2);
  EXPECT_TRUE(mentions(reply.err, "no-such-compiler"));
  EXPECT_EQ(run("CXX=no-such-compiler fenceline run SB -n 100").status, 0);
}

}  // namespace
}  // namespace fenceline
