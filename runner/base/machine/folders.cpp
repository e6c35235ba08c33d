#include "base/machine/folders.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "base/support/errors.hpp"
#if defined(__APPLE__)
#include <mach-o/dyld.h>
#include <sys/mount.h>
#else
#include <sys/statvfs.h>
#endif

#include <cstdlib>

#include "base/support/files.hpp"
#include "base/support/lookup.hpp"
#include "base/support/text.hpp"

namespace fenceline::inline base {
namespace {

#if defined(__APPLE__)
constexpr const char* cache_in_home = "Library/Caches/fenceline";

fs::path own_program() {
  std::array<char, 4096> path{};
  auto size = static_cast<std::uint32_t>(path.size());
  return _NSGetExecutablePath(path.data(), &size) == 0 ? path.data() : "";
}

bool is_noexec(const fs::path& folder) {
  struct statfs mount {};
  return statfs(folder.c_str(), &mount) == 0 && (mount.f_flags & MNT_NOEXEC) != 0;
}
#else
constexpr const char* cache_in_home = ".cache/fenceline";

fs::path own_program() { return "/proc/self/exe"; }

bool is_noexec(const fs::path& folder) {
  struct statvfs mount {};
  return statvfs(folder.c_str(), &mount) == 0 && (mount.f_flag & ST_NOEXEC) != 0;
}
#endif

fs::path named_by(const char* variable) {
  const char* value = std::getenv(variable);
  return value ? value : "";
}

}  // namespace

fs::path user_cache_folder() {
  if (const fs::path cache = named_by("XDG_CACHE_HOME"); cache.is_absolute()) return cache / "fenceline";
  const fs::path home = named_by("HOME");
  return home.empty() ? home : home / cache_in_home;
}

fs::path folder_that_runs_code(const fs::path& preferred) {
  std::error_code ignored;
  fs::create_directories(preferred, ignored);
  Strings noexec;
  for (const fs::path& folder : {preferred, named_by("TMPDIR"), fs::path("/tmp"), fs::path("/var/tmp"),
                                 named_by("XDG_RUNTIME_DIR"), fs::path("/dev/shm")}) {
    if (!fs::is_directory(folder, ignored) || access(folder.c_str(), W_OK | X_OK) != 0) continue;
    if (!is_noexec(folder)) return folder;
    add_once(noexec, folder.string());
  }
  const std::string cause =
      noexec.empty() ? "no temporary folder is writable" : "mounted noexec: " + join(noexec, ", ");
  throw EnvironmentError(
      fmt::format("there is no folder to run compiled code from ({}); set TMPDIR to one that allows it", cause));
}

fs::path installed_file(std::string_view name) {
  std::error_code ignored;
  const fs::path own_folder = fs::canonical(own_program(), ignored).parent_path();
  const bool is_a_part = own_folder.filename() == "fenceline" && own_folder.parent_path().filename() == "lib";
  const fs::path file = (is_a_part ? own_folder : own_folder.parent_path() / "lib" / "fenceline") / name;
  return file.is_absolute() && fs::exists(file, ignored) ? file : fs::path();
}

}  // namespace fenceline::inline base
