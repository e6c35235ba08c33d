// Other systems' compilers, mounts and package managers, as far as this one can stand in for them.
#include <fmt/format.h>

#include "hardware/compile/compiler.hpp"
#include "hardware/compile/listing.hpp"
#include "harness.hpp"
#include "language/emit/generate.hpp"
#include "simulator/driver/proof_marks.hpp"

namespace fenceline {
namespace {

class Portability : public Shell {
 protected:
  Portability() { write("t.litmus", c_test({"store(x, 41, relaxed);"}, "exists (x=41)")); }
  bool has_clang() const { return run("command -v clang++").status == 0; }

  // What need_packages does on a system that has only this package manager, and nothing but cmake installed.
  Reply install_with(const std::string& manager) const {
    for (const std::string& tool : {manager, std::string("rpm")})
      write(fmt::format("{}/{}", manager, tool),
            "#!/bin/sh\ncase $* in install*) echo \"brew $*\" ;; *cmake) ;; *) exit 1 ;; esac\n");
    return run(
        fmt::format("chmod +x {0}/*; ln -s \"$(command -v awk)\" {0}; source \"$PROJECT/scripts/lib/setup.sh\"; "
                    "(PATH=$PWD/{0}; need_packages cmake ninja-build libfmt-dev libatomic1)",
                    manager));
  }
};

TEST_F(Portability, DarwinsListingsAreRead) {
  if (!has_clang()) GTEST_SKIP() << "it needs clang++";
  const abi::ThreadSource straight = generate_thread(from_catalogue("SB"), 0);
  const abi::ThreadSource looping = generate_thread(from_catalogue("peterson"), 0);
  write("k.cpp", kernel_file(kernel_prelude(), {straight, looping}));
  for (const auto& [target, fence] : {std::pair{"arm64-apple-macos", "dmb ish"}, {"x86_64-apple-macos", "fence"}}) {
    const Reply reply = run(fmt::format("clang++ --target={} -std=c++17 -O2 -w -S k.cpp -o -", target));
    auto listings = split_listing(reply.out);
    EXPECT_LT(split_lines(listings[straight.symbol]).size(), 7U) << listings[straight.symbol] << reply.err;
    for (const std::string& symbol : {straight.symbol, looping.symbol}) {
      EXPECT_TRUE(contains(listings[symbol], fence) || contains(listings[symbol], "lock")) << listings[symbol];
      for (const char* noise : {";", "##", ".cfi"}) EXPECT_FALSE(mentions(listings[symbol], noise));
    }
  }
}

// Ubuntu's compilers protect the stack by default, and on AArch64 the canary is a variable of the C library.
TEST_F(Portability, ArmsStackProtectorEndsNoProof) {
  if (!has_clang()) GTEST_SKIP() << "it needs clang++";
  write("p.c", "int main(int count, char** words) { volatile char text[64]; return text[count]; }");
  const std::string code = run("clang --target=aarch64-linux-gnu -fPIC -fstack-protector-all -S p.c -o -").out;
  EXPECT_TRUE(mentions(code, ":got:__stack_chk_guard"));
  EXPECT_FALSE(simulator::proof_gap_in({code}));
}

TEST_F(Portability, ClangAssemblesArmsExtensions) {
  const std::string target = "--target=aarch64-linux-gnu";
  if (run("clang++ " + target + " -shared -nostdlib -x c /dev/null -o empty.so").status != 0)
    GTEST_SKIP() << "it needs clang++ and a linker for AArch64";
  const auto threads =
      generate_threads(parsed("AArch64 t\n{ 0:X1=x; }\nP0 ;\nLDADD W2,W0,[X1] ;\nLDAPR W3,[X1] ;\nexists (0:X3=0)"));
  const ScratchFolder folder;
  Bundle bundle =
      compile_bundle(find_compiler("clang++ " + target, {}), kernel_file(kernel_prelude(), threads), folder.path());
  EXPECT_TRUE(fs::exists(bundle.library));
  EXPECT_TRUE(mentions(bundle.listings[threads[0].symbol], "ldapr"));
}

TEST_F(Portability, ACompilerMayComeWithArgumentsAndNeedGiveNoListing) {
  if (UNDER_QEMU) GTEST_SKIP() << "it needs the native compiler";
  write("bin/my wrapper", "#!/bin/sh\ncase $* in *-save-temps* | *' -S '*) exit 1 ;; esac\nexec \"$@\"\n");
  const std::string with_wrapper = "CXX=\"'my wrapper' c++ -O1\" fenceline ";
  EXPECT_TRUE(mentions(run(with_wrapper + "run t.litmus -n 10").out, "fails: 10 of 10"));
  const Reply shown = run(with_wrapper + "show t.litmus --asm");
  EXPECT_EQ(shown.status, 2);
  EXPECT_TRUE(mentions(shown.err, "cannot read the assembly"));
}

TEST_F(Portability, ANoexecCacheFallsBackOrIsNamed) {
  const std::string privately = "mkdir -p cache; unshare -rm sh -c 'mount -t tmpfs -o noexec none cache && ";
  if (run(privately + "true'").status != 0) GTEST_SKIP() << "it needs a private mount";
  const Reply twice = run(privately + "fenceline run t.litmus -n 10 && fenceline run t.litmus -n 10'");
  EXPECT_EQ(twice.status, 0) << twice.err;
  const Reply nowhere =
      run(privately +
          "for d in /tmp /var/tmp /dev/shm; do mount --bind $d $d; mount -o remount,bind,noexec $d; done; "
          "env -u TMPDIR -u XDG_RUNTIME_DIR sh bin/fenceline run t.litmus -n 10'");
  if (nowhere.status == 126) GTEST_SKIP() << "the program itself is in a temporary folder";
  EXPECT_TRUE(mentions(nowhere.err, "mounted noexec"));
}

TEST_F(Portability, EachPackageManagerGetsItsOwnNames) {
  EXPECT_TRUE(mentions(install_with("brew").err, "brew install ninja fmt\n"));
  EXPECT_TRUE(mentions(install_with("dnf").err, "sudo dnf install ninja-build fmt-devel libatomic\n"));
  EXPECT_TRUE(mentions(install_with("pacman").err, "sudo pacman -S --needed ninja fmt\n"));
}

}  // namespace
}  // namespace fenceline
