// The CPUs that this process may use, as hwloc sees them.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

struct hwloc_topology;

namespace fenceline::inline base {

// CPUs with the same core, cache or package number share that part.
struct Cpu {
  int number = 0;  // the operating system's
  int core = 0;
  int cache = -1;  // the nearest cache that another core also has
  int package = 0;
  int kind = 0;  // higher is faster, where cores differ
};

struct Topology {
  std::vector<Cpu> cpus;  // neighbours first
  std::shared_ptr<hwloc_topology> handle;
  std::optional<double> quota;  // in CPUs
};

// Honours taskset and cpusets.
Topology load_topology();
// How many threads can be busy at once, within the quota; at least one.
int usable_cpus(const Topology& topology);
// From a description such as "pack:2 l3:1 core:4 pu:2", and each CPU's top frequency if they differ.
Topology synthetic_topology(const std::string& description, const std::vector<int>& megahertz = {});

// False where the system refuses, as macOS always does; there it asks for that CPU's kind of core.
bool bind_this_thread(const Topology& topology, int cpu);

}  // namespace fenceline::inline base
