// The planner on machines that we do not have, and how a machine is named.
#include <gtest/gtest.h>

#include <map>
#include <set>

#include "base/machine/acquire_load.hpp"
#include "base/machine/core_kinds.hpp"
#include "base/machine/identity.hpp"
#include "base/machine/placement.hpp"
#include "base/machine/quota.hpp"
#include "base/support/files.hpp"

namespace fenceline {
namespace {

// CPUs 0-7 are package 0, with each pair a core and each four a cache.
Topology two_sockets() { return synthetic_topology("pack:2 l3:2 core:2 pu:2"); }

void expect_pairs(const std::string& name, bool (*is_right)(int, int)) {
  const Placement placement = plan_placement(two_sockets(), name, 2);
  ASSERT_FALSE(placement.teams.empty()) << name;
  std::set<int> used;
  for (const Team& team : placement.teams) {
    EXPECT_TRUE(is_right(team[0], team[1])) << name << ": " << cpu_list_text(team);
    used.insert(team.begin(), team.end());
  }
  EXPECT_EQ(used.size(), 2 * placement.teams.size()) << name;
}

TEST(Placement, TwoSocketsWithSmtOfferEveryKind) {
  expect_pairs("cores", [](int a, int b) { return a / 2 != b / 2; });
  expect_pairs("smt", [](int a, int b) { return a / 2 == b / 2; });
  expect_pairs("cache", [](int a, int b) { return a / 2 != b / 2 && a / 4 == b / 4; });
  expect_pairs("package", [](int a, int b) { return a / 4 != b / 4 && a / 8 == b / 8; });
  expect_pairs("cross-package", [](int a, int b) { return a / 8 != b / 8; });
  EXPECT_EQ(choose_placements(two_sockets(), {}, "all", 2).size(), 5U);
}

TEST(Placement, BigCoresComeFirstAndAreNotMixedWithLittle) {
  const Placement placement =
      plan_placement(synthetic_topology("pack:1 core:6 pu:1", {1800, 1800, 1800, 1800, 2400, 2400}), "cores", 2);
  EXPECT_EQ(placement.teams, (std::vector<Team>{{4, 5}}));
  EXPECT_EQ(placement.core_kind, "big");
}

TEST(Placement, AllShowsEachKindOfCoreApart) {
  const Topology board = synthetic_topology("pack:1 l3:1 core:6 pu:1", {1800, 1800, 1800, 1800, 2400, 2400});
  std::map<std::string, std::vector<Team>> by_kind;
  for (const Placement& placement : choose_placements(board, {}, "all", 2))
    by_kind[placement.core_kind] = placement.teams;
  EXPECT_EQ(by_kind, (decltype(by_kind){{"big", {{4, 5}}}, {"little", {{0, 1}, {2, 3}}}, {"mixed", {{4, 0}}}}));
  EXPECT_EQ(plan_placement(board, "cores", 4).core_kind, "little");
  EXPECT_EQ(place_on(board, {0, 5}, 2).core_kind, "mixed");
}

TEST(Placement, LikeCoresWithUnlikeTopFrequenciesAreOneKind) {
  const Topology graded = synthetic_topology("pack:1 core:6 pu:1", {5100, 5350, 4900, 5600, 6100, 5350});
  const Placement placement = plan_placement(graded, "cores", 2);
  EXPECT_EQ(placement.teams.size(), 3U);
  EXPECT_EQ(placement.core_kind, "");
  EXPECT_TRUE(plan_placement(graded, "little", 2).teams.empty());
}

TEST(Placement, ADesignOrAWideStepPartsTwoKinds) {
  // NVIDIA's GB10 has two designs, which Linux grades into several capacities.
  EXPECT_EQ(kinds_of_classes({{"d87", 0, 718}, {"d87", 0, 731}, {"d85", 0, 997}, {"d85", 0, 1024}}),
            (std::vector{0, 0, 1, 1}));
  EXPECT_EQ(kinds_of_classes({{"IntelAtom", 4300}, {"IntelCore", 4700}}), (std::vector{0, 1}));
  EXPECT_EQ(kinds_of_classes({{"", 3300}, {"", 5100}}), (std::vector{0, 1}));
  EXPECT_EQ(kinds_of_classes({{}, {}}), (std::vector{0, 1}));
}

TEST(Placement, ATeamThatSharesACoreIsCalledSmt) {
  const Topology laptop = synthetic_topology("pack:1 core:2 pu:2");
  EXPECT_EQ(plan_placement(laptop, "cores", 2).name, "cores");
  EXPECT_EQ(plan_placement(laptop, "cores", 3).name, "smt");
  EXPECT_EQ(choose_placements(laptop, {}, "all", 4).size(), 1U);
}

TEST(Placement, AQuotaLimitsTheCopies) {
  Topology large = synthetic_topology("pack:1 core:64 pu:1");
  for (const auto& [quota, copies] : {std::pair{0.5, 1U}, {2.0, 1U}, {5.5, 2U}}) {
    large.quota = quota;
    EXPECT_EQ(plan_placement(large, "cores", 2).teams.size(), copies) << quota;
  }
}

std::optional<double> quota_among(const std::map<std::string, std::string>& files) {
  const ScratchFolder root;
  for (const auto& [name, text] : files) {
    fs::create_directories((root.path() / name).parent_path());
    write_file(root.path() / name, text);
  }
  return cpu_quota(root.path());
}

TEST(Quota, IsTheLowestOfAGroupAndItsParentsInV2) {
  std::map<std::string, std::string> files{
      {"proc/self/cgroup", "0::/pod/box\n"},
      {"proc/self/mountinfo", "30 25 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"},
      {"sys/fs/cgroup/pod/box/cpu.max", "max 100000\n"}};
  EXPECT_EQ(quota_among(files), std::nullopt);
  files["sys/fs/cgroup/pod/cpu.max"] = "150000 100000\n";
  EXPECT_EQ(quota_among(files), 1.5);
}

TEST(Quota, IsFoundWhereAContainerMountsItsOwnV1Group) {
  EXPECT_EQ(quota_among({{"proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/docker/1f\n"},
                         {"proc/self/mountinfo",
                          "31 25 0:27 /docker/1f /sys/fs/cgroup/cpu ro - cgroup cgroup rw,cpu,cpuacct\n"},
                         {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "200000\n"},
                         {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"}}),
            2);
  EXPECT_EQ(quota_among({}), std::nullopt);
}

TEST(Placement, OneCpuIsShared) {
  const Topology one = synthetic_topology("pack:1 core:1 pu:1");
  EXPECT_EQ(plan_placement(one, "cores", 3).teams, (std::vector<Team>{{0, 0, 0}}));
  EXPECT_THROW(choose_placements(one, {}, "smt", 2), std::runtime_error);
}

TEST(Placement, SpareCoresOf256CpusRunCopies) {
  const Placement placement = plan_placement(synthetic_topology("pack:2 l3:8 core:8 pu:2"), "cores", 2);
  std::set<int> cores;
  for (const Team& team : placement.teams)
    for (const int cpu : team) cores.insert(cpu / 2);
  EXPECT_GT(placement.teams.size(), 1U);
  EXPECT_EQ(cores.size(), 2 * placement.teams.size());
}

TEST(Placement, SparseNumbersAreKept) {
  const Topology sparse = synthetic_topology("pack:1 core:2 pu:1(indexes=3,9)");
  EXPECT_EQ(plan_placement(sparse, "cores", 2).teams, (std::vector<Team>{{3, 9}}));
  EXPECT_THROW(place_on(sparse, {3, 4}, 2), std::runtime_error);
}

std::string arm_cpu(int number, const std::string& part) {
  return "processor\t: " + std::to_string(number) + "\nCPU implementer\t: 0x41\nCPU part\t: " + part + "\n\n";
}

TEST(AcquireLoad, IsReadFromTheInstructionsEncoding) {
  constexpr std::uint32_t landing_pad = 0xD503245F;
  constexpr std::uint32_t ret = 0xD65F03C0;
  EXPECT_EQ(decode_acquire_load(std::array{landing_pad, 0x88DFFC00U, ret}.data()), AcquireLoad::ldar);
  EXPECT_EQ(decode_acquire_load(std::array{0xB8BFC000U, ret}.data()), AcquireLoad::ldapr);
}

TEST(Identity, NamesArmCoresAndTellsBigFromLittle) {
  EXPECT_EQ(arm_core_name(0x410fd083), "Cortex-A72");
  EXPECT_EQ(arm_cores_in(arm_cpu(0, "0xd05") + arm_cpu(1, "0xd05") + arm_cpu(2, "0xd0b")),
            "2x Cortex-A55 + 1x Cortex-A76");
}

std::string guest(const std::string& maker, const std::string& part, const std::string& bogomips,
                  const std::string& features) {
  return "processor\t: 0\nBogoMIPS\t: " + bogomips + "\nFeatures\t: fp asimd " + features +
         "\nCPU implementer\t: " + maker + "\nCPU part\t: " + part + "\n";
}

// The values are from reports in the trackers of docker/for-mac, Dr-Noob/cpufetch and hrw/arm-socs-table.
TEST(Identity, TellsAVirtualMachineOnAppleSiliconFromQemu) {
  for (const char* maker : {"0x00", "0x61"}) {
    const std::string mac = guest(maker, "0x000", "48.00", "atomics paca");
    EXPECT_EQ(emulator_in(mac, "aarch64") + doubt_in(mac), "");
    EXPECT_EQ(arm_cores_in(mac), "Apple silicon (virtual machine)");
  }
  EXPECT_EQ(emulator_in(guest("0x00", "0x051", "125.00", "paca sve"), "aarch64"), "QEMU");
  for (const std::string& unclear : {guest("0x00", "0x000", "100.00", "paca"), guest("0x41", "0xd07", "125.00", "")}) {
    EXPECT_EQ(emulator_in(unclear, "aarch64"), "");
    EXPECT_NE(doubt_in(unclear), "");
  }
}

TEST(Identity, AnotherArchitecturesCpuinfoMeansEmulation) {
  const std::string x86 = "processor\t: 0\nvendor_id\t: GenuineIntel\nmodel name\t: Xeon\n";
  EXPECT_EQ(emulator_in(x86, "x86_64"), "");
  EXPECT_EQ(emulator_in(arm_cpu(0, "0xd08"), "aarch64"), "");
  EXPECT_NE(emulator_in(x86, "aarch64"), "");
  EXPECT_NE(emulator_in(arm_cpu(0, "0xd08"), "x86_64"), "");
  EXPECT_NE(emulator_in("processor\t: 0\nvendor_id\t: VirtualApple\n", "x86_64"), "");
}

}  // namespace
}  // namespace fenceline
