#include "language/ir/tags.hpp"

#include <algorithm>
#include <limits>
#include <mutex>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "base/support/text.hpp"

namespace fenceline::language {

Tags Tags::named(std::string_view name) {
  static std::mutex mutex;
  static Strings names;
  const std::lock_guard lock(mutex);
  add_once(names, std::string(name));
  const auto bit = std::ranges::find(names, name) - names.begin();
  if (bit >= std::numeric_limits<std::uint64_t>::digits) throw OwnBug("there are more tags than bits");
  return Tags(std::uint64_t{1} << bit);
}

}  // namespace fenceline::language
