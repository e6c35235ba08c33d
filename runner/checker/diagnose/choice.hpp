// Searches among the subsets of a list of edits. More ordering never brings a failure back, and both rely on that.
#pragma once

#include <functional>

#include "checker/diagnose/edits.hpp"

namespace fenceline::checker {

using Choice = std::vector<int>;  // indices of edits
using Works = std::function<bool(const Choice&)>;

Choice all_except(std::size_t count, const Choice& left_out);
std::vector<Edit> chosen(const std::vector<Edit>& edits, Choice choice);

// All the edits together must work. It drops the dearest first, until none can go.
Choice minimal_choice(const std::vector<Edit>& edits, const Works& works);
// Replaces `best` if something cheaper works. `works` adds to `work`; false if that ran out before it was settled.
bool make_cheapest(Choice& best, const std::vector<Edit>& edits, const Works& works, std::uint64_t& work);

}  // namespace fenceline::checker
