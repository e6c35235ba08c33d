#include "simulator/driver/foreign_locks.hpp"

#include <fmt/format.h>

#include <regex>
#include <set>

namespace fenceline::simulator {

LockWrappers wrappers_for_foreign_locks(std::string_view assembly) {
  if (!contains(assembly, "_ZN4absl")) return {};
  static const std::regex method(R"((_ZN4absl\w*(5Mutex\d+(\w*[Ll]ock|Await)|7CondVar\d+Wait)\w*)(:?))");
  std::set<std::string> called;
  std::set<std::string> defined;
  for (const std::string& line : split_lines(assembly)) {
    const std::string_view code = trim(line);
    if (code.starts_with('.') || !contains(code, "_ZN4absl")) continue;
    if (std::smatch parts; std::regex_search(line, parts, method))
      (parts.length(4) > 0 ? defined : called).insert(parts.str(1));
  }
  LockWrappers wrappers;
  for (const std::string& symbol : called) {
    if (defined.contains(symbol)) continue;
    wrappers.link_flags.push_back("-Wl,--wrap=" + symbol);
    // Each of these functions has its arguments and its result in integer registers. A condition variable's mutex is
    // its second argument.
    wrappers.source += fmt::format(R"(
void fenceline_use_foreign_lock(long);
long __real_{0}(long, long, long, long, long, long);
long __wrap_{0}(long a, long b, long c, long d, long e, long f) {{
  fenceline_use_foreign_lock({1});
  long result = __real_{0}(a, b, c, d, e, f);
  fenceline_use_foreign_lock(0);
  return result;
}})",
                                   symbol, contains(symbol, "7CondVar") ? 'b' : 'a');
  }
  return wrappers;
}

}  // namespace fenceline::simulator
