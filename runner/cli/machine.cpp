#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "experiment/engine_record.hpp"
#include "experiment/experiment.hpp"
#include "machine/processor.hpp"
#include "report/wording.hpp"
#include "support/numbers.hpp"

namespace fenceline {
namespace {

// The CPUs that share each such part: "0,4  1,5".
std::string groups_text(const Topology& topology, int Cpu::*part) {
  std::map<int, std::vector<int>> groups;
  for (const Cpu& cpu : topology.cpus)
    if (cpu.*part >= 0) groups[cpu.*part].push_back(cpu.number);
  Strings lists;
  for (auto& group : groups) {
    std::sort(group.second.begin(), group.second.end());
    lists.push_back(fmt::format("[{}]", cpu_list_text(group.second)));
  }
  return lists.empty() ? "none" : join(lists, " ");
}

int machine(const Arguments& /*arguments*/) {
  const Style style = stdout_style();
  const Topology topology = load_topology();
  const Model& model = processor_model();
  print(style.paragraph(machine_words(this_machine())));
  print(lay_out_table({{{"model"}, {fmt::format("{} ({})", model.name, model.meaning)}},
                       {{"clock"}, {abbreviated(clock_ticks_per_second()) + "Hz"}},
                       {{"CPUs to use"}, {std::to_string(topology.cpus.size())}},
                       {{"CPU quota"}, {topology.quota ? fmt::format("{:g}", *topology.quota) : "none"}},
                       {{"cores"}, {groups_text(topology, &Cpu::core)}},
                       {{"shared caches"}, {groups_text(topology, &Cpu::cache)}},
                       {{"packages"}, {groups_text(topology, &Cpu::package)}},
                       {{"kinds, slowest first"}, {groups_text(topology, &Cpu::kind)}}},
                      style));
  std::vector<TableRow> rows;
  for (const PlacementKind& kind : placement_kinds) {
    const std::vector<Team> teams = plan_placement(topology, kind.name, 2).teams;
    std::string offer = teams.empty() ? "not on this machine" : fmt::format("CPUs {}", cpu_list_text(teams[0]));
    if (teams.size() > 1) offer += fmt::format(", {} copies", teams.size());
    rows.push_back(
        {{std::string(kind.name)}, {std::string(kind.meaning)}, {offer, teams.empty() ? Tone::dim : Tone::green}});
  }
  print("\nPlacements for two threads\n" + lay_out_table(rows, style));
  return 0;
}

}  // namespace

Command machine_command() {
  return {"machine", "", "Show this machine's topology and the placements it offers", "fenceline machine", {}, machine};
}

}  // namespace fenceline
