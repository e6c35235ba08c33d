#include "base/machine/topology.hpp"

#include <hwloc.h>

#include <algorithm>

#include "base/machine/quota.hpp"
#include "base/machine/scheduler.hpp"
#include "base/support/errors.hpp"

namespace fenceline::inline base {
namespace {

using Bitmap = std::unique_ptr<hwloc_bitmap_s, void (*)(hwloc_bitmap_t)>;

Bitmap new_bitmap() { return {hwloc_bitmap_alloc(), hwloc_bitmap_free}; }

std::shared_ptr<hwloc_topology> open_topology(const std::string& synthetic) {
  hwloc_topology_t raw = nullptr;
  if (hwloc_topology_init(&raw) != 0) throw EnvironmentError("hwloc cannot start");
  std::shared_ptr<hwloc_topology> handle(raw, hwloc_topology_destroy);
  if ((!synthetic.empty() && hwloc_topology_set_synthetic(raw, synthetic.c_str()) != 0) ||
      hwloc_topology_load(raw) != 0)
    throw EnvironmentError("hwloc cannot read the machine's topology");
  return handle;
}

static_assert(HWLOC_API_VERSION >= 0x20400, "CPU kinds came with hwloc 2.4");

void register_kind(hwloc_topology_t topology, const Bitmap& cpus, int rank) {
#if HWLOC_API_VERSION >= 0x30000
  hwloc_cpukinds_register(topology, cpus.get(), rank, nullptr, 0);
#else
  hwloc_cpukinds_register(topology, cpus.get(), rank, 0, nullptr, 0);
#endif
}

Cpu describe(hwloc_topology_t topology, hwloc_obj_t unit) {
  hwloc_obj_t core = hwloc_get_ancestor_obj_by_type(topology, HWLOC_OBJ_CORE, unit);
  hwloc_obj_t package = hwloc_get_ancestor_obj_by_type(topology, HWLOC_OBJ_PACKAGE, unit);
  if (!core) core = unit;
  hwloc_obj_t cache = core->parent;
  while (cache && (!hwloc_obj_type_is_dcache(cache->type) || hwloc_bitmap_isequal(cache->cpuset, core->cpuset)))
    cache = cache->parent;
  return {.number = static_cast<int>(unit->os_index),
          .core = static_cast<int>(core->gp_index),
          .cache = cache ? static_cast<int>(cache->gp_index) : -1,
          .package = package ? static_cast<int>(package->logical_index) : 0,
          .kind = std::max(0, hwloc_cpukinds_get_by_cpuset(topology, unit->cpuset, 0))};
}

Topology list_cpus(const std::shared_ptr<hwloc_topology>& handle) {
  hwloc_topology_t raw = handle.get();
  const Bitmap allowed = new_bitmap();
  if (hwloc_get_cpubind(raw, allowed.get(), HWLOC_CPUBIND_PROCESS) != 0 ||
      !hwloc_bitmap_intersects(allowed.get(), hwloc_topology_get_allowed_cpuset(raw)))
    hwloc_bitmap_fill(allowed.get());
  Topology topology{.handle = handle};
  for (hwloc_obj_t unit = hwloc_get_obj_by_type(raw, HWLOC_OBJ_PU, 0); unit; unit = unit->next_cousin)
    if (hwloc_bitmap_isset(allowed.get(), unit->os_index)) topology.cpus.push_back(describe(raw, unit));
  return topology;
}

}  // namespace

Topology load_topology() {
  Topology topology = list_cpus(open_topology(""));
  topology.quota = cpu_quota();
  return topology;
}

int usable_cpus(const Topology& topology) {
  const auto cpus = static_cast<double>(topology.cpus.size());
  return std::max(1, static_cast<int>(std::min(cpus, topology.quota.value_or(cpus))));
}

Topology synthetic_topology(const std::string& description, const std::vector<int>& little) {
  const auto handle = open_topology(description);
  if (!little.empty()) {
    const Bitmap cpus = new_bitmap();
    for (const int cpu : little) hwloc_bitmap_set(cpus.get(), cpu);
    register_kind(handle.get(), cpus, 0);
    hwloc_bitmap_andnot(cpus.get(), hwloc_topology_get_topology_cpuset(handle.get()), cpus.get());
    register_kind(handle.get(), cpus, 1);
  }
  return list_cpus(handle);
}

bool bind_this_thread(const Topology& topology, int cpu) {
  const auto wanted = std::ranges::find(topology.cpus, cpu, &Cpu::number);
  ask_for_cores(wanted == topology.cpus.end() || wanted->kind == std::ranges::max(topology.cpus, {}, &Cpu::kind).kind);
  const Bitmap only = new_bitmap();
  hwloc_bitmap_only(only.get(), cpu);
  // On a topology that is not this machine's, hwloc does nothing and reports success.
  return hwloc_topology_is_thissystem(topology.handle.get()) &&
         hwloc_set_cpubind(topology.handle.get(), only.get(), HWLOC_CPUBIND_THREAD) == 0;
}

}  // namespace fenceline::inline base
