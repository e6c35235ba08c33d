#include <fmt/format.h>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "base/machine/clock.hpp"
#include "base/machine/mechanisms.hpp"
#include "base/support/numbers.hpp"
#include "experiment/counts/engine_record.hpp"
#include "experiment/run/experiment.hpp"
#include "report/phrases/wording.hpp"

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

std::string clock_text(const ClockFacts& clock) {
  const std::string rate = abbreviated(clock.ticks_per_second) + "Hz";
  return clock.leap == 1 ? rate : fmt::format("{}, in steps of {}", rate, clock.leap);
}

int machine(const Arguments& /*arguments*/) {
  const report::Style style = stdout_style();
  const Topology topology = load_topology();
  const auto& model = experiment::processor_model();
  const Mechanisms mechanisms = working_mechanisms();
  print(style.paragraph(report::machine_words(experiment::this_machine())));
  print(report::lay_out_table({{{"model"}, {fmt::format("{} ({})", model.name, model.meaning)}},
                               {{"clock"}, {clock_text(measure_clock())}},
                               {{"flushing a line"}, {mechanisms.flush_evicts ? "works" : "does nothing"}},
                               {{"a slow store"}, {mechanisms.stores_queue ? "holds back later ones" : "is overtaken"}},
                               {{"CPUs to use"}, {std::to_string(topology.cpus.size())}},
                               {{"CPU quota"}, {topology.quota ? fmt::format("{:g}", *topology.quota) : "none"}},
                               {{"cores"}, {groups_text(topology, &Cpu::core)}},
                               {{"shared caches"}, {groups_text(topology, &Cpu::cache)}},
                               {{"packages"}, {groups_text(topology, &Cpu::package)}},
                               {{"kinds, slowest first"}, {groups_text(topology, &Cpu::kind)}}},
                              style));
  std::vector<report::TableRow> rows;
  for (const PlacementKind& kind : placement_kinds) {
    const Placement placement = plan_placement(topology, kind.name, 2);
    const std::vector<Team> teams = placement.name == kind.name ? placement.teams : std::vector<Team>{};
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
