// C11's atomic calls, for the parser and the printer. Each also has an _explicit form.
#pragma once

#include <array>

#include "language/dialects/c/language.hpp"

namespace fenceline::language {

struct CCall {
  std::string_view name;
  Expr::Kind kind;
  Operator op = Operator::replace;
  bool weak = false;
};

constexpr std::array<CCall, 10> c_calls{{
    {"atomic_load", Expr::Kind::load},
    {"atomic_store", Expr::Kind::store},
    {"atomic_exchange", Expr::Kind::update},
    {"atomic_fetch_add", Expr::Kind::update, Operator::add},
    {"atomic_fetch_sub", Expr::Kind::update, Operator::subtract},
    {"atomic_fetch_and", Expr::Kind::update, Operator::bit_and},
    {"atomic_fetch_or", Expr::Kind::update, Operator::bit_or},
    {"atomic_fetch_xor", Expr::Kind::update, Operator::bit_xor},
    {"atomic_compare_exchange_strong", Expr::Kind::compare_exchange},
    {"atomic_compare_exchange_weak", Expr::Kind::compare_exchange, Operator::replace, true},
}};

// The first four of Language.
std::optional<Signature> c11_signature(const Scanner& in, const Token& name);
std::optional<Expr> expand_c11_call(Flattener& flat, const Node& call, std::vector<Expr> args);
Rewrites respell_c11(const Flattener& flat, const Node& node, const Expr& access, Order order);
std::string spell_c11_fence(const Flattener& flat, Order order);

std::optional<Signature> member_signature(std::string_view name);
Statement lock_statement(Expr mutex);
Statement unlock_statement(Expr mutex);

}  // namespace fenceline::language
