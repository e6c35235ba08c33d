// The scripts' choices, and a program that lacks a part.
#include <fmt/format.h>

#include "harness.hpp"

namespace fenceline {
namespace {

class Building : public Shell {
 protected:
  // A copy of the program with no part beside it.
  void copy_program() const {
    ASSERT_EQ(
        run("mkdir -p alone/bin alone/lib/fenceline; cp '" PROGRAM "' alone/bin; echo 'int main() {}' >p.c").status, 0);
  }
};

TEST_F(Building, TheJobsFitTheMemory) {
  const auto jobs = [&](int cpus, int megabytes) {
    return run(fmt::format("source \"$PROJECT/scripts/lib/setup.sh\"; jobs_for {} {}", cpus, megabytes)).out;
  };
  EXPECT_EQ(jobs(4, 1700), "2\n");
  EXPECT_EQ(jobs(4, 300), "1\n");
  EXPECT_EQ(jobs(4, 16000), "4\n");
}

TEST_F(Building, TheMainJobNeedsNoPartAndTheOthersSayWhatToInstall) {
  if (UNDER_QEMU) GTEST_SKIP() << "a static build has no parts";
  copy_program();
  write("alone/lib/fenceline/server.missing", "a header does not compile");
  EXPECT_EQ(run("CXX=none alone/bin/fenceline -n 1000").status, 0);
  EXPECT_EQ(run("alone/bin/fenceline run R --order relaxed --fence none -n 1000").status, 0);
  const Reply serve = run("alone/bin/fenceline serve");
  const Reply check = run("alone/bin/fenceline check p.c");
  EXPECT_EQ(std::pair(serve.status, check.status), std::pair(2, 2));
  EXPECT_TRUE(mentions(serve.err, "no server: a header does not compile"));
  EXPECT_TRUE(mentions(serve.err, "libcpp-httplib-dev"));
  EXPECT_TRUE(mentions(check.err, "libdw-dev"));
}

TEST_F(Building, APartIsBuiltWhenItIsFirstNeeded) {
  if (!CAN_SIMULATE) GTEST_SKIP() << "this build has no simulation";
  copy_program();
  write("bin/builder",
        "#!/bin/sh\necho $1 >>built; cp \"$(dirname '" PROGRAM "')\"/../lib/fenceline/*simulat* alone/lib/fenceline\n");
  const Reply reply =
      run("echo $PWD/bin/builder >alone/lib/fenceline/how-to-build; alone/bin/fenceline -n 10 >/dev/null && "
          "alone/bin/fenceline check p.c -n 5 && alone/bin/fenceline check p.c -n 5");
  EXPECT_EQ(reply.status, 0) << reply.err;
  EXPECT_EQ(read("built"), "simulator\n");
}

TEST_F(Building, TheWholeCatalogueRunsWithNoCompiler) {
  const Reply reply = run("CXX=none fenceline run R seqlock --order relaxed --fence none -n 100");
  EXPECT_EQ(reply.status, 0) << reply.err;
}

}  // namespace
}  // namespace fenceline
