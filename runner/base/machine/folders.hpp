// Where this system lets us keep and run compiled code.
#pragma once

#include <filesystem>
#include <string_view>

namespace fenceline::inline base {

// Empty if the environment names no such place.
std::filesystem::path user_cache_folder();
// One of fenceline's own files that the program does not hold, in lib/fenceline beside its bin. Empty if it is missing.
std::filesystem::path installed_file(std::string_view name);
// The preferred folder, which this makes, or else a temporary one: writable, and not mounted noexec. Throws
// EnvironmentError if there is none.
std::filesystem::path folder_that_runs_code(const std::filesystem::path& preferred);

}  // namespace fenceline::inline base
