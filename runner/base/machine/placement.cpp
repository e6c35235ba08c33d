#include "base/machine/placement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "base/support/text.hpp"

namespace fenceline::inline base {
namespace {

using Cpus = std::vector<Cpu>;

std::vector<Cpus> grouped(const Cpus& cpus, int Cpu::*part) {
  std::vector<Cpus> groups;
  for (const Cpu& cpu : cpus) {
    Cpus* group = find_first(groups, [&](const Cpus& known) { return known[0].*part == cpu.*part; });
    (group ? *group : groups.emplace_back()).push_back(cpu);
  }
  return groups;
}

// The first of each group, then the second of each, and so on.
Cpus interleaved(const std::vector<Cpus>& groups) {
  Cpus cpus;
  for (std::size_t rank = 0; std::ranges::any_of(groups, [&](const Cpus& group) { return rank < group.size(); });
       ++rank)
    for (const Cpus& group : groups)
      if (rank < group.size()) cpus.push_back(group[rank]);
  return cpus;
}

Team numbers(const Cpus& cpus) {
  Team team;
  for (const Cpu& cpu : cpus) team.push_back(cpu.number);
  return team;
}

void add_teams(std::vector<Team>& teams, const Team& cpus, int threads) {
  for (auto first = cpus.begin(); cpus.end() - first >= threads; first += threads)
    teams.emplace_back(first, first + threads);
}

Team in_turn(const Team& cpus, int threads) {
  Team team;
  for (int thread = 0; thread < threads; ++thread) team.push_back(cpus[thread % cpus.size()]);
  return team;
}

Cpus one_for_each_core(const Cpus& cpus) {
  Cpus cores;
  for (const Cpus& core : grouped(cpus, &Cpu::core)) cores.push_back(core[0]);
  return cores;
}

// Fastest first.
std::vector<Cpus> kinds_of(Cpus cpus) {
  std::ranges::stable_sort(cpus, std::greater(), &Cpu::kind);
  return grouped(cpus, &Cpu::kind);
}

std::vector<Team> teams_among(const Cpus& cpus, std::string_view name, int threads) {
  std::vector<Cpus> siblings = grouped(cpus, &Cpu::core);
  const Cpus cores = one_for_each_core(cpus);

  std::vector<Team> teams;
  if (name == "cores") {
    add_teams(teams, numbers(cores), threads);
  } else if (name == "smt") {
    std::erase_if(siblings, [](const Cpus& core) { return core.size() < 2; });
    Team gathered;
    for (const Cpus& core : siblings) {
      for (const Cpu& cpu : core) gathered.push_back(cpu.number);
      if (count_of(gathered) >= threads) add_teams(teams, std::exchange(gathered, {}), threads);
    }
  } else if (name == "cache") {
    for (const Cpus& cache : grouped(cores, &Cpu::cache))
      if (cache[0].cache >= 0) add_teams(teams, numbers(cache), threads);
  } else if (name == "package") {
    for (const Cpus& package : grouped(cores, &Cpu::package))
      add_teams(teams, numbers(interleaved(grouped(package, &Cpu::cache))), threads);
  } else {
    add_teams(teams, numbers(interleaved(grouped(cores, &Cpu::package))), threads);
    const auto package_of = [&](int number) {
      return find_first(cores, [&](const Cpu& cpu) { return cpu.number == number; })->package;
    };
    std::erase_if(teams, [&](const Team& team) {
      return std::ranges::all_of(team, [&](int cpu) { return package_of(cpu) == package_of(team[0]); });
    });
  }
  return teams;
}

std::vector<Team> plan_teams(const Cpus& all, std::string_view name, int threads) {
  const std::vector<Cpus> kinds = kinds_of(all);
  if (name == "middle") return kinds.size() < 3 ? std::vector<Team>{} : teams_among(kinds[1], "cores", threads);
  if (name == "little" || name == "mixed") {
    if (kinds.size() < 2) return {};
    if (name == "little") return teams_among(kinds.back(), "cores", threads);
    const Cpus in_turns = interleaved({one_for_each_core(kinds.front()), one_for_each_core(kinds.back())});
    if (threads < 2 || count_of(in_turns) < threads) return {};
    return {in_turn(numbers(in_turns), threads)};
  }
  Cpus fastest_first;
  for (const Cpus& kind : kinds) {
    if (std::vector<Team> teams = teams_among(kind, name, threads); !teams.empty()) return teams;
    fastest_first.insert(fastest_first.end(), kind.begin(), kind.end());
  }
  // No kind has room. Further copies would each get another mix.
  if (const std::vector<Team> teams = teams_among(fastest_first, name, threads); !teams.empty()) return {teams[0]};
  if (name != "cores") return {};
  return {in_turn(numbers(interleaved(grouped(fastest_first, &Cpu::core))), threads)};
}

// Whether two of its CPUs are hardware threads of one core.
bool has_siblings(Cpus all, const Team& team) {
  std::erase_if(all, [&](const Cpu& cpu) { return !has(team, cpu.number); });
  return one_for_each_core(all).size() < all.size();
}

std::string core_kind_of(const Cpus& all, const std::vector<Team>& teams) {
  const std::vector<Cpus> kinds = kinds_of(all);
  std::set<int> used;
  for (const Team& team : teams)
    for (const int cpu : team) used.insert(std::ranges::find(all, cpu, &Cpu::number)->kind);
  if (kinds.size() < 2 || used.empty()) return "";
  if (used.size() > 1) return "mixed";
  if (used.contains(kinds.front()[0].kind)) return "big";
  return used.contains(kinds.back()[0].kind) ? "little" : "middle";
}

}  // namespace

Placement plan_placement(const Topology& topology, std::string_view name, int threads) {
  const PlacementKind* kind = find_named(placement_kinds, lower_case(name));
  if (kind) {
    std::vector<Team> teams = plan_teams(topology.cpus, kind->name, threads);
    teams.resize(std::min(count_of(teams), std::max(1, usable_cpus(topology) / threads)));
    const bool falls_back = kind->name == "cores" && has_siblings(topology.cpus, teams[0]);
    return {falls_back ? "smt" : std::string(kind->name), teams, core_kind_of(topology.cpus, teams)};
  }
  Strings names{"all"};
  for (const PlacementKind& known : placement_kinds) names.emplace_back(known.name);
  throw BadInput(unknown_word("placement", name, names));
}

Placement place_on(const Topology& topology, const std::vector<int>& cpus, int threads) {
  Team allowed = numbers(topology.cpus);
  std::sort(allowed.begin(), allowed.end());
  for (const int cpu : cpus)
    if (!has(allowed, cpu))
      throw BadInput(fmt::format("CPU {} is not available; this process may use {}", cpu, cpu_list_text(allowed)));
  Placement placement{"cpus"};
  if (!shares_cpus(cpus)) add_teams(placement.teams, cpus, threads);
  if (placement.teams.empty()) placement.teams.push_back(in_turn(cpus, threads));
  placement.core_kind = core_kind_of(topology.cpus, placement.teams);
  return placement;
}

std::vector<Placement> choose_placements(const Topology& topology, const std::vector<int>& cpus, std::string_view name,
                                         int threads) {
  if (!cpus.empty()) return {place_on(topology, cpus, threads)};
  std::vector<Placement> offered;
  for (const PlacementKind& kind : placement_kinds)
    if (Placement placement = plan_placement(topology, kind.name, threads);
        !placement.teams.empty() && !find_named(offered, placement.name))
      offered.push_back(std::move(placement));
  if (lower_case(name) == "all") return offered;
  Placement chosen = plan_placement(topology, name, threads);
  if (!chosen.teams.empty()) return {std::move(chosen)};
  Strings names;
  for (const Placement& placement : offered) names.push_back(placement.name);
  throw EnvironmentError(fmt::format("this machine has no '{}' placement for {} threads; it offers {}", name, threads,
                                     join_in_words(names)));
}

bool shares_cpus(const Team& team) { return std::set<int>(team.begin(), team.end()).size() < team.size(); }

std::vector<int> parse_cpu_list(std::string_view text) {
  constexpr std::uint64_t most_cpus = 1 << 16;
  std::vector<int> cpus;
  for (const std::string& item : split(text, ',')) {
    const Strings ends = split(item, '-');
    const auto first = parse_unsigned(trim(ends.front()));
    const auto last = parse_unsigned(trim(ends.back()));
    if (ends.size() > 2 || !first || !last || *first > *last || *last >= most_cpus)
      throw BadInput(fmt::format("'{}' is not a list of CPUs: give numbers such as 0,1 or 0-3", text));
    for (auto cpu = *first; cpu <= *last; ++cpu) cpus.push_back(static_cast<int>(cpu));
  }
  return cpus;
}

std::string cpu_list_text(const std::vector<int>& cpus) {
  Strings parts;
  for (std::size_t first = 0; first < cpus.size(); ++first) {
    std::size_t last = first;
    while (last + 1 < cpus.size() && cpus[last + 1] == cpus[last] + 1) ++last;
    parts.push_back(std::to_string(cpus[first]));
    if (last < first + 2) continue;
    parts.back() += fmt::format("-{}", cpus[last]);
    first = last;
  }
  return join(parts, ",");
}

}  // namespace fenceline::inline base
