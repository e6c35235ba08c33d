#include "language/emit/standard_mapping.hpp"

namespace fenceline::language {

namespace {

struct UpdateNames {
  const char* x86;
  const char* arm;
  const char* riscv;
};

UpdateNames names_of_update(const Expr& access) {
  if (access.kind == Expr::Kind::compare_exchange) return {"lock cmpxchg", "cas", ""};
  switch (access.op) {
    case Operator::add:
    case Operator::subtract: return {"lock xadd", "ldadd", "amoadd.w"};
    case Operator::bit_and: return {"lock cmpxchg", "ldclr", "amoand.w"};
    case Operator::bit_or: return {"lock cmpxchg", "ldset", "amoor.w"};
    case Operator::bit_xor: return {"lock cmpxchg", "ldeor", "amoxor.w"};
    default: return {"xchg", "swp", "amoswap.w"};
  }
}

Strings on_x86(const Expr& access) {
  if (access.kind > Expr::Kind::store) return {names_of_update(access).x86};
  return {access.kind == Expr::Kind::store && access.order == Order::seq_cst ? "xchg" : "mov"};
}

Strings on_arm(const Expr& access) {
  if (access.kind == Expr::Kind::load) return {acquires(access.order) ? "ldar" : "ldr"};
  if (access.kind == Expr::Kind::store) return {releases(access.order) ? "stlr" : "str"};
  return {std::string(names_of_update(access).arm) + (acquires(access.order) ? "a" : "") +
          (releases(access.order) ? "l" : "")};
}

std::string riscv_suffix(bool acquire, bool release) {
  if (!acquire && !release) return "";
  return std::string(".") + (acquire ? "aq" : "") + (release ? "rl" : "");
}

Strings on_riscv(const Expr& access) {
  const Order order = access.order;
  const bool is_seq_cst = order == Order::seq_cst;
  switch (access.kind) {
    case Expr::Kind::load:
      if (is_seq_cst) return {"fence rw,rw", "lw", "fence r,rw"};
      return acquires(order) ? Strings{"lw", "fence r,rw"} : Strings{"lw"};
    case Expr::Kind::store: return releases(order) ? Strings{"fence rw,w", "sw"} : Strings{"sw"};
    case Expr::Kind::compare_exchange:
      return {"lr.w" + riscv_suffix(acquires(order), is_seq_cst), "sc.w" + riscv_suffix(false, releases(order))};
    default: return {names_of_update(access).riscv + riscv_suffix(acquires(order), releases(order))};
  }
}

std::string riscv_fence(Order order) {
  switch (order) {
    case Order::acquire: return "fence r,rw";
    case Order::release: return "fence rw,w";
    case Order::acq_rel: return "fence.tso";
    default: return "fence rw,rw";
  }
}

}  // namespace

Strings standard_instructions(Architecture architecture, const Expr& access) {
  switch (architecture) {
    case Architecture::x86_64: return on_x86(access);
    case Architecture::aarch64: return on_arm(access);
    case Architecture::riscv64: break;
  }
  return on_riscv(access);
}

Strings standard_instructions(Architecture architecture, const Statement& fence) {
  if (fence.compiler_only || fence.order <= Order::relaxed) return {};
  switch (architecture) {
    case Architecture::x86_64: return fence.order == Order::seq_cst ? Strings{"mfence"} : Strings{};
    case Architecture::aarch64: return {fence.order == Order::acquire ? "dmb ishld" : "dmb ish"};
    case Architecture::riscv64: break;
  }
  return {riscv_fence(fence.order)};
}

}  // namespace fenceline::language
