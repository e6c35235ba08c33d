#include "checker/search/work_meter.hpp"

#include <fmt/format.h>

#include "base/support/numbers.hpp"

namespace fenceline::checker {
namespace {

constexpr std::uint64_t states_between_looks_at_clock = 16;

}  // namespace

double WorkMeter::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void WorkMeter::begin_search(double share_past_bound) {
  share_past_bound_ = share_past_bound;
  search_began_ = seconds();
  spent_ = false;
}

bool WorkMeter::count_state(Exploration& result) {
  ++result.states_visited;
  if (++states_ > limits_.states) result.limit = fmt::format("the limit of {} states", with_commas(limits_.states));
  if (states_ % states_between_looks_at_clock == 0) {
    const double now = seconds();
    if (now > limits_.seconds) result.limit = fmt::format("the time limit of {:g} s", limits_.seconds);
    const double share = std::max((now - search_began_) / limits_.seconds,
                                  static_cast<double>(result.states_visited) / static_cast<double>(limits_.states));
    spent_ |= result.met_bound && share > share_past_bound_;
  }
  if (limits_.is_interrupted()) result.limit = "an interruption";
  spent_ |= !result.limit.empty();
  return !spent_;
}

}  // namespace fenceline::checker
