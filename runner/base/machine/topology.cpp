#include "base/machine/topology.hpp"

#include <fmt/format.h>
#include <hwloc.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "base/machine/core_kinds.hpp"
#include "base/machine/quota.hpp"
#include "base/machine/scheduler.hpp"
#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "base/support/text.hpp"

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

using Infos = std::span<hwloc_info_s>;

#if HWLOC_API_VERSION >= 0x30000
void register_class(hwloc_topology_t topology, const Bitmap& cpus, int rank, Infos infos) {
  hwloc_infos_s list{infos.data(), static_cast<unsigned>(infos.size()), 0};
  hwloc_cpukinds_register(topology, cpus.get(), rank, &list, 0);
}

Infos infos_of_class(hwloc_topology_t topology, unsigned index, const Bitmap& cpus) {
  hwloc_infos_s* list = nullptr;
  if (hwloc_cpukinds_get_info(topology, index, cpus.get(), nullptr, &list, 0) != 0) return {};
  return {list->array, list->count};
}
#else
void register_class(hwloc_topology_t topology, const Bitmap& cpus, int rank, Infos infos) {
  hwloc_cpukinds_register(topology, cpus.get(), rank, infos.size(), infos.data(), 0);
}

Infos infos_of_class(hwloc_topology_t topology, unsigned index, const Bitmap& cpus) {
  unsigned count = 0;
  hwloc_info_s* first = nullptr;
  if (hwloc_cpukinds_get_info(topology, index, cpus.get(), nullptr, &count, &first, 0) != 0) return {};
  return {first, count};
}
#endif

CoreClass describe_class(hwloc_topology_t topology, unsigned index) {
  const Bitmap cpus = new_bitmap();
  std::map<std::string, std::string> infos;
  for (const hwloc_info_s& info : infos_of_class(topology, index, cpus)) infos[info.name] = info.value;
  CoreClass found{.design = infos["CoreType"] + infos["DarwinCompatible"]};
  // hwloc does not read the register in which an Arm core names its design.
  if (hwloc_topology_is_thissystem(topology))
    found.design += read_if_there(
        fmt::format("/sys/devices/system/cpu/cpu{}/regs/identification/midr_el1", hwloc_bitmap_first(cpus.get())));
  const auto number = [&](const char* name) { return static_cast<double>(parse_unsigned(infos[name]).value_or(0)); };
  found.megahertz = number("FrequencyMaxMHz");
  found.capacity = number("LinuxCapacity");
  return found;
}

std::vector<int> find_kinds(hwloc_topology_t topology) {
  std::vector<CoreClass> classes(std::max(hwloc_cpukinds_get_nr(topology, 0), 0));
  for (int index = 0; index < std::ssize(classes); ++index) classes[index] = describe_class(topology, index);
  return kinds_of_classes(classes);
}

Cpu describe(hwloc_topology_t topology, hwloc_obj_t unit, const std::vector<int>& kinds) {
  const int core_class = hwloc_cpukinds_get_by_cpuset(topology, unit->cpuset, 0);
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
          .kind = core_class < 0 ? 0 : kinds.at(core_class)};
}

Topology list_cpus(const std::shared_ptr<hwloc_topology>& handle) {
  hwloc_topology_t raw = handle.get();
  const Bitmap allowed = new_bitmap();
  if (hwloc_get_cpubind(raw, allowed.get(), HWLOC_CPUBIND_PROCESS) != 0 ||
      !hwloc_bitmap_intersects(allowed.get(), hwloc_topology_get_allowed_cpuset(raw)))
    hwloc_bitmap_fill(allowed.get());
  Topology topology{.handle = handle};
  const std::vector<int> kinds = find_kinds(raw);
  for (hwloc_obj_t unit = hwloc_get_obj_by_type(raw, HWLOC_OBJ_PU, 0); unit; unit = unit->next_cousin)
    if (hwloc_bitmap_isset(allowed.get(), unit->os_index)) topology.cpus.push_back(describe(raw, unit, kinds));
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

Topology synthetic_topology(const std::string& description, const std::vector<int>& megahertz) {
  const auto handle = open_topology(description);
  int rank = 0;
  for (const int frequency : std::set(megahertz.begin(), megahertz.end())) {
    const Bitmap cpus = new_bitmap();
    for (unsigned cpu = 0; cpu < megahertz.size(); ++cpu)
      if (megahertz[cpu] == frequency) hwloc_bitmap_set(cpus.get(), cpu);
    std::string name = "FrequencyMaxMHz";
    std::string value = std::to_string(frequency);
    hwloc_info_s info{name.data(), value.data()};
    register_class(handle.get(), cpus, rank++, {&info, 1});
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
