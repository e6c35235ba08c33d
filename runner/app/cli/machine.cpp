#include <fmt/format.h>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "base/machine/processor.hpp"
#include "base/support/numbers.hpp"
#include "experiment/engine_record.hpp"
#include "experiment/experiment.hpp"
#include "report/wording.hpp"

namespace fenceline::app {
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
  const report::Style style = stdout_style();
  const Topology topology = load_topology();
  const checker::Model& model = experiment::processor_model();
  print(style.paragraph(report::machine_words(experiment::this_machine())));
  print(report::lay_out_table({{{"model"}, {fmt::format("{} ({})", model.name, model.meaning)}},
                               {{"clock"}, {abbreviated(clock_ticks_per_second()) + "Hz"}},
                               {{"CPUs to use"}, {std::to_string(topology.cpus.size())}},
                               {{"CPU quota"}, {topology.quota ? fmt::format("{:g}", *topology.quota) : "none"}},
                               {{"cores"}, {groups_text(topology, &Cpu::core)}},
                               {{"shared caches"}, {groups_text(topology, &Cpu::cache)}},
                               {{"packages"}, {groups_text(topology, &Cpu::package)}},
                               {{"kinds, slowest first"}, {groups_text(topology, &Cpu::kind)}}},
                              style));
  std::vector<report::TableRow> rows;
  for (const PlacementKind& kind : placement_kinds) {
    const std::vector<Team> teams = plan_placement(topology, kind.name, 2).teams;
    std::string offer = teams.empty() ? "not on this machine" : fmt::format("CPUs {}", cpu_list_text(teams[0]));
    if (teams.size() > 1) offer += fmt::format(", {} copies", teams.size());
    rows.push_back({{std::string(kind.name)},
                    {std::string(kind.meaning)},
                    {offer, teams.empty() ? report::Tone::dim : report::Tone::green}});
  }
  print("\nPlacements for two threads\n" + report::lay_out_table(rows, style));
  return 0;
}

}  // namespace

Command machine_command() {
  return {"machine", "", "Show this machine's topology and the placements it offers", "fenceline machine", {}, machine};
}

}  // namespace fenceline::app
