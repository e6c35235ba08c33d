// x86's streaming (non-temporal) stores, which both its assembly and C can write, and the fence that orders them.
#pragma once

#include "language/ir/tags.hpp"

namespace fenceline::language {

inline Tags streaming_store_tag() {
  static const Tags tag = Tags::named("NT");
  return tag;
}

inline Tags store_fence_tag() {
  static const Tags tag = Tags::named("SFENCE");
  return tag;
}

}  // namespace fenceline::language
