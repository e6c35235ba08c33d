#include "base/machine/quota.hpp"

#include <algorithm>

#include "base/support/files.hpp"
#include "base/support/lookup.hpp"
#include "base/support/text.hpp"

namespace fenceline::inline base {
namespace {

// v2 has "QUOTA PERIOD" in one file, and "max" for none; v1 has two files, and -1 for none.
std::optional<double> quota_in(const fs::path& group) {
  const Strings words = split_words(read_if_there(group / "cpu.max") + " " + read_if_there(group / "cpu.cfs_quota_us") +
                                    " " + read_if_there(group / "cpu.cfs_period_us"));
  if (words.size() != 2) return std::nullopt;
  const auto quota = parse_unsigned(words[0]);
  const auto period = parse_unsigned(words[1]);
  if (!quota || !period || *period == 0) return std::nullopt;
  return static_cast<double>(*quota) / static_cast<double>(*period);
}

// A line of /proc/self/cgroup is "ID:CONTROLLERS:PATH"; v2's has no controllers.
std::optional<fs::path> own_group(const std::string& groups, bool is_v2) {
  for (const std::string& line : split_lines(groups)) {
    const Strings fields = split(line, ':');
    if (fields.size() >= 3 && (is_v2 ? fields[1].empty() : has(split(fields[1], ','), "cpu")))
      return join({fields.begin() + 2, fields.end()}, ":");
  }
  return std::nullopt;
}

}  // namespace

// A line of mountinfo is "ID PARENT DEVICE TOP MOUNTPOINT ... - TYPE SOURCE OPTIONS". A container's mount may begin at
// its own group, TOP.
std::optional<double> cpu_quota(const fs::path& root) {
  const std::string groups = read_if_there(root / "proc/self/cgroup");
  std::vector<double> quotas;
  for (const std::string& line : split_lines(read_if_there(root / "proc/self/mountinfo"))) {
    const Strings words = split_words(line);
    if (words.size() < 9) continue;
    const std::string& type = words[words.size() - 3];
    const bool is_v2 = type == "cgroup2";
    const bool limits_cpus = is_v2 || (type == "cgroup" && has(split(words.back(), ','), "cpu"));
    const auto group = limits_cpus ? own_group(groups, is_v2) : std::nullopt;
    if (!group) continue;
    fs::path folder = root / fs::path(words[4]).relative_path();
    for (const fs::path& step : "." / group->lexically_relative(words[3])) {
      if (step == "..") break;
      if (const auto quota = quota_in(folder /= step)) quotas.push_back(*quota);
    }
  }
  if (quotas.empty()) return std::nullopt;
  return std::ranges::min(quotas);
}

}  // namespace fenceline::inline base
