#include "experiment/run/built_in_kernels.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <span>

#include "base/machine/folders.hpp"

extern "C" const fenceline::abi::BuiltInThreads fenceline_own_threads;

namespace fenceline::experiment {
namespace {

const abi::BuiltInThread* find_in(const abi::BuiltInThreads& table, const std::string& symbol) {
  const std::span threads(table.first, table.count);
  const auto found =
      std::ranges::lower_bound(threads, std::string_view(symbol), {},
                               [](const abi::BuiltInThread& thread) { return std::string_view(thread.symbol); });
  return found != threads.end() && found->symbol == symbol ? &*found : nullptr;
}

// Null if the file is not there. It stays loaded, since an abandoned thread may still run its code.
const abi::BuiltInThreads* load_other_threads() {
  const std::filesystem::path file = installed_file("catalogue.so");
  void* library = file.empty() ? nullptr : dlopen(file.c_str(), RTLD_NOW);
  return library ? static_cast<const abi::BuiltInThreads*>(dlsym(library, "fenceline_other_threads")) : nullptr;
}

}  // namespace

const abi::BuiltInThread* find_built_in(const std::string& symbol) {
  if (const abi::BuiltInThread* own = find_in(fenceline_own_threads, symbol)) return own;
  static const abi::BuiltInThreads* const others = load_other_threads();
  return others ? find_in(*others, symbol) : nullptr;
}

}  // namespace fenceline::experiment
