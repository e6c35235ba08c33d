// The order and fence rewrites.
#pragma once

#include <array>
#include <string>

#include "language/ir/test.hpp"

namespace fenceline::language {

enum class OrderChoice : std::uint8_t { as_written, plain, volatile_access, relaxed, acq_rel, seq_cst };
enum class FenceChoice : std::uint8_t { as_written, none, compiler, acq_rel, seq_cst, acquire, release };

constexpr std::array<std::string_view, 6> order_choice_names{"as-written", "plain",   "volatile",
                                                             "relaxed",    "acq_rel", "seq_cst"};
constexpr std::array<std::string_view, 7> fence_choice_names{"as-written", "none",    "compiler", "acq_rel",
                                                             "seq_cst",    "acquire", "release"};
// The choices after these are not part of `all`, and the catalogue has no machine code ready for them.
constexpr std::size_t usual_fence_choices = 5;

struct Variant {
  OrderChoice order = OrderChoice::as_written;
  FenceChoice fence = FenceChoice::as_written;

  bool operator==(const Variant&) const = default;
};

constexpr Variant unfenced{OrderChoice::relaxed, FenceChoice::none};

std::string name_of(OrderChoice order);
std::string name_of(FenceChoice fence);

// Read-modify-writes stay atomic under `plain` and `volatile`: C has no other kind. Assembly can only lose its fences;
// any other rewrite of it throws BadInput.
Test rewrite(Test test, Variant variant);

// Gives an access as much of the order as its kind can have.
void set_order(Expr& access, Order order);

}  // namespace fenceline::language
