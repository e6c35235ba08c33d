// A container's share of the processors.
#pragma once

#include <filesystem>
#include <optional>

namespace fenceline::inline base {

// How many CPUs' worth of time this process may use: the lowest quota of its control groups, v1 or v2, and of their
// parents. `root` is where /proc and /sys are.
std::optional<double> cpu_quota(const std::filesystem::path& root = "/");

}  // namespace fenceline::inline base
