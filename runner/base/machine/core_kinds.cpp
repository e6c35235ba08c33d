#include "base/machine/core_kinds.hpp"

#include <algorithm>

namespace fenceline::inline base {
namespace {

// Like cores are graded in steps of a few percent. A compact core is a third slower than its full-size twin.
constexpr double widest_step_within_a_kind = 1.2;

bool are_close(double a, double b) { return std::max(a, b) <= widest_step_within_a_kind * std::min(a, b); }

// With no figure to go by, hwloc's word stands.
bool are_alike(const CoreClass& a, const CoreClass& b) {
  return a.design == b.design && a.megahertz + a.capacity > 0 && are_close(a.megahertz, b.megahertz) &&
         are_close(a.capacity, b.capacity);
}

}  // namespace

std::vector<int> kinds_of_classes(const std::vector<CoreClass>& classes) {
  std::vector<int> kinds(classes.size());
  for (std::size_t at = 1; at < classes.size(); ++at)
    kinds[at] = kinds[at - 1] + (are_alike(classes[at - 1], classes[at]) ? 0 : 1);
  return kinds;
}

}  // namespace fenceline::inline base
