#include "experiment/built_in_kernels.hpp"

#include <algorithm>
#include <span>

#include "base/machine/parts.hpp"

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

}  // namespace

const abi::BuiltInThread* find_built_in(const std::string& symbol) {
  if (const abi::BuiltInThread* own = find_in(fenceline_own_threads, symbol)) return own;
  static const void* others = nullptr;
  if (!others && has_part(catalogue_part)) others = load_from_part(catalogue_part, "fenceline_other_threads");
  return others ? find_in(*static_cast<const abi::BuiltInThreads*>(others), symbol) : nullptr;
}

}  // namespace fenceline::experiment
