// Memory orders.
#pragma once

#include <cstdint>
#include <string_view>

namespace fenceline::language {

enum class Order : std::uint8_t { plain, relaxed, acquire, release, acq_rel, seq_cst };

constexpr bool acquires(Order order) { return order == Order::acquire || order >= Order::acq_rel; }
constexpr bool releases(Order order) { return order >= Order::release; }

// The part of an order that a load, or a store, can have.
constexpr Order read_part(Order order) {
  if (order == Order::acq_rel) return Order::acquire;
  return order == Order::release ? Order::relaxed : order;
}
constexpr Order write_part(Order order) {
  if (order == Order::acq_rel) return Order::release;
  return order == Order::acquire ? Order::relaxed : order;
}

// The weakest order that is as strong as both.
constexpr Order strongest(Order a, Order b) {
  const Order larger = a > b ? a : b;
  return larger == Order::release && (acquires(a) || acquires(b)) ? Order::acq_rel : larger;
}

constexpr std::string_view name_of(Order order) {
  switch (order) {
    case Order::plain: return "plain";
    case Order::relaxed: return "relaxed";
    case Order::acquire: return "acquire";
    case Order::release: return "release";
    case Order::acq_rel: return "acq_rel";
    case Order::seq_cst: break;
  }
  return "seq_cst";
}

}  // namespace fenceline::language
