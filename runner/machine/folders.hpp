// Where this system lets us keep and run compiled code.
#pragma once

#include <filesystem>

namespace fenceline {

// Empty if the environment names no such place.
std::filesystem::path user_cache_folder();
// The preferred folder, which this makes, or else a temporary one: writable, and not mounted noexec. Throws
// std::runtime_error if there is none.
std::filesystem::path folder_that_runs_code(const std::filesystem::path& preferred);

}  // namespace fenceline
