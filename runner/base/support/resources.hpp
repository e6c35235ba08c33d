// Files that the build embeds in the program; cmake/embed.cmake writes the definitions.
#pragma once

#include <span>
#include <string_view>

namespace fenceline::inline base {

struct Resource {
  std::string_view name;
  std::string_view text;
};

using Resources = std::span<const Resource>;

}  // namespace fenceline::inline base
