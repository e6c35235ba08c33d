// Telling WSL behind NAT, with a stand-in for wslinfo.
#include "base/machine/wsl.hpp"

#include <gtest/gtest.h>

#include <cstdlib>

#include "base/support/files.hpp"

namespace fenceline {
namespace {

TEST(Wsl, OnlyVersion2WithoutMirroringIsBehindNat) {
  const ScratchFolder folder;
  const std::string path = std::getenv("PATH");
  setenv("PATH", folder.path().c_str(), 1);
  const char* wsl2 = "Linux 5.15.167.4-microsoft-standard-WSL2";
  EXPECT_TRUE(is_behind_wsl_nat(wsl2));
  for (const std::string mode : {"nat", "mirrored"}) {
    write_file(folder.path() / "wslinfo", "#!/bin/sh\necho " + mode + "\n");
    fs::permissions(folder.path() / "wslinfo", fs::perms::owner_all);
    EXPECT_EQ(is_behind_wsl_nat(wsl2), mode == "nat");
  }
  EXPECT_FALSE(is_behind_wsl_nat("Linux 4.4.0-19041-Microsoft"));
  EXPECT_FALSE(is_behind_wsl_nat("Linux 6.1.0-18-amd64"));
  setenv("PATH", path.c_str(), 1);
}

}  // namespace
}  // namespace fenceline
