// Linux's primitives in user space, as arch/*/include/asm/barrier.h maps them. A fully ordered read-modify-write
// is arm64's form with exclusives: a release, and then a full barrier. On x86 each is a locked instruction.
#include <fmt/format.h>

#include "language/dialects/linux/linux.hpp"
#include "language/emit/generate.hpp"

namespace fenceline::language {
namespace {

std::string builtin_order(Order order) {
  switch (order) {
    case Order::relaxed: return "LINUX_ORDER(__ATOMIC_RELAXED)";
    case Order::acquire: return "LINUX_ORDER(__ATOMIC_ACQUIRE)";
    default: return "LINUX_ORDER(__ATOMIC_RELEASE)";
  }
}

// Statements that leave `old`, `now` and `wrote` behind.
std::string update_text(const Expr& access, const LinuxUpdate& update, const std::string& pointer,
                        const Strings& operands) {
  const std::string type = cpp_type(access.args[0].type);
  const std::string order = builtin_order(access.order);
  if (update.compares())
    return fmt::format(
        "{0} old = {2}; const {0} now = {3}; const bool wrote = __atomic_compare_exchange_n({1}, &old, now, false, "
        "{4}, __ATOMIC_RELAXED);",
        type, pointer, operands[1], operands[2], order);
  const Operator op = update.op == Operator::clear_bits ? Operator::bit_and : update.op;
  const std::string operand = (update.op == Operator::clear_bits ? "~" : "") + operands[1];
  return fmt::format("const {0} old = __atomic_{1}({2}, {3}, {4}); const {0} now = {5}; const bool wrote = true;", type,
                     builtin_update_name(op), pointer, operand, order,
                     op == Operator::replace ? operand : fmt::format("old {} {}", spelling(op), operand));
}

}  // namespace

std::string_view linux_barrier_macros() {
  return R"macros(#define LINUX_ASM(text) asm volatile(text ::: "memory", "cc")
#if defined(__x86_64__)
#define LINUX_MB LINUX_ASM("lock; addl $0,-4(%%rsp)")
#define LINUX_RMB LINUX_ASM("")
#define LINUX_WMB LINUX_ASM("")
#define LINUX_MB_AT_ATOMIC LINUX_ASM("")
#define LINUX_ORDER(order) __ATOMIC_SEQ_CST
#else
#if defined(__aarch64__)
#define LINUX_MB LINUX_ASM("dmb ish")
#define LINUX_RMB LINUX_ASM("dmb ishld")
#define LINUX_WMB LINUX_ASM("dmb ishst")
#else
#define LINUX_MB LINUX_ASM("fence rw,rw")
#define LINUX_RMB LINUX_ASM("fence r,r")
#define LINUX_WMB LINUX_ASM("fence w,w")
#endif
#define LINUX_MB_AT_ATOMIC LINUX_MB
#define LINUX_ORDER(order) order
#endif
)macros";
}

std::string emit_linux_access(const Expr& access, const Strings& operands) {
  const std::string pointer = fmt::format("static_cast<volatile {}*>({})", cpp_type(access.args[0].type), operands[0]);
  const bool is_relaxed = access.order == Order::relaxed;
  if (access.kind == Expr::Kind::load)
    return fmt::format("__atomic_load_n({}, __ATOMIC_{})", pointer, is_relaxed ? "RELAXED" : "ACQUIRE");
  if (access.kind == Expr::Kind::store)
    return is_relaxed ? fmt::format("*{} = {}; ++changes", pointer, operands[1])
                      : fmt::format("__atomic_store_n({}, {}, __ATOMIC_RELEASE); ++changes", pointer, operands[1]);

  constexpr std::array results{"old", "old", "now", "now == 0", "now < 0", "wrote"};
  const LinuxUpdate& update = *linux_update(access.call);
  return fmt::format("{} {}changes += wrote && old != now; {}", update_text(access, update, pointer, operands),
                     access.order >= Order::acq_rel ? "if (wrote) LINUX_MB_AT_ATOMIC; " : "",
                     results.at(static_cast<std::size_t>(update.result)));
}

std::string emit_linux_fence(const Statement& fence) {
  if (!fence.call.empty() && fence.call != "smp_mb__after_unlock_lock") return "LINUX_MB_AT_ATOMIC;";
  if (fence.compiler_only || fence.order == Order::relaxed) return "LINUX_ASM(\"\");";
  if (fence.order == Order::seq_cst) return "LINUX_MB;";
  return fmt::format("{}{}", acquires(fence.order) ? "LINUX_RMB;" : "", releases(fence.order) ? "LINUX_WMB;" : "");
}

}  // namespace fenceline::language
