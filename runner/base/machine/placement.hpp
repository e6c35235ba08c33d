// Which CPUs a test's threads get.
#pragma once

#include <array>
#include <string_view>

#include "base/machine/topology.hpp"

namespace fenceline::inline base {

struct PlacementKind {
  std::string_view name;
  std::string_view meaning;
};

constexpr std::array<PlacementKind, 8> placement_kinds{{
    {"cores", "a physical core each (the default)"},
    {"smt", "hardware threads of one core"},
    {"cache", "cores that share a cache"},
    {"package", "cores of one package, as far apart as it allows"},
    {"cross-package", "cores in different packages"},
    {"middle", "middle cores, where there are three kinds"},
    {"little", "the slowest kind of core"},
    {"mixed", "big and little cores together"},
}};

using Team = std::vector<int>;  // a CPU for each thread

struct Placement {
  std::string name;
  std::vector<Team> teams;  // each runs its own copy of the test; none if the machine has no such placement
  std::string core_kind;    // big, middle, little or mixed; empty where all cores are alike
};

// Copies run on one kind of core, the fastest that has room, and no more of them than the quota pays for.
// With too few cores, "cores" becomes "smt", and shares CPUs if it must. Throws BadInput on an unknown name.
Placement plan_placement(const Topology& topology, std::string_view name, int threads);
// The CPUs go to the threads in turn; a longer list makes further copies. Throws if a CPU is not available.
Placement place_on(const Topology& topology, const std::vector<int>& cpus, int threads);
// What the options ask for: named CPUs, a placement, or "all". Throws if the machine cannot offer it.
std::vector<Placement> choose_placements(const Topology& topology, const std::vector<int>& cpus, std::string_view name,
                                         int threads);

bool shares_cpus(const Team& team);
std::vector<int> parse_cpu_list(std::string_view text);  // "0,2-4"
std::string cpu_list_text(const std::vector<int>& cpus);

}  // namespace fenceline::inline base
