// Atomic operations, as -fsanitize=thread reports them.
#include <atomic>
#include <cstring>

#include "simulator/runtime/hook.hpp"

namespace fenceline::simulator {
namespace {

// GCC adds flags above the order.
MemoryOrder order_of(int bits) { return static_cast<MemoryOrder>(std::min(bits & 7, __ATOMIC_SEQ_CST)); }

// Outside a simulation, as in a test program's own set-up, real threads may call the hooks.
class OneAtATime {
 public:
  OneAtATime() {
    while (taken.exchange(true)) {
    }
  }
  OneAtATime(const OneAtATime&) = delete;
  OneAtATime& operator=(const OneAtATime&) = delete;
  ~OneAtATime() { taken = false; }

 private:
  static inline std::atomic<bool> taken{false};
};

template <class Integer>
Word really(const AtomicAccess& access, bool& wrote) {
  auto* object = reinterpret_cast<Integer*>(bytes_at(access.address));
  Integer old = __atomic_load_n(object, __ATOMIC_SEQ_CST);
  do {
    wrote = access.change && access.expected.value_or(old) == old;
  } while (wrote && !__atomic_compare_exchange_n(object, &old, static_cast<Integer>(access.change(old, access.operand)),
                                                 false, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST));
  return old;
}

Word without_simulation(const AtomicAccess& access, bool& wrote) {
  switch (access.size) {
    case 1: return really<std::uint8_t>(access, wrote);
    case 2: return really<std::uint16_t>(access, wrote);
    case 4: return really<std::uint32_t>(access, wrote);
    case 8: return really<std::uint64_t>(access, wrote);
    default: break;
  }
  const OneAtATime lock;
  Word old = 0;
  std::memcpy(&old, bytes_at(access.address), access.size);
  wrote = access.change && access.expected.value_or(old) == old;
  const Word now = wrote ? access.change(old, access.operand) : 0;
  if (wrote) std::memcpy(bytes_at(access.address), &now, access.size);
  return old;
}

Word perform(const AtomicAccess& access, Address caller, bool* tells_if_written = nullptr) {
  bool wrote = false;
  Word read = 0;
  if (simulated) {
    enter(
        [&](Execution& execution) {
          AtomicAccess own = access;
          own.is_weak |= access.expected && std::exchange(execution.running().next_exchange_is_weak, false);
          if (access.expected) execution.tempt_aba(access.address, *access.expected);
          execution.step();
          const AtomicResult result = execution.atomic(own);
          read = result.read;
          wrote = result.written.has_value();
        },
        caller);
  } else {
    read = without_simulation(access, wrote);
  }
  if (tells_if_written) *tells_if_written = wrote;
  return read;
}

Word replaced(Word /*old*/, Word operand) { return operand; }

Word load(const volatile void* object, unsigned size, int order, Address caller) {
  return perform({address_of(object), size, order_of(order)}, caller);
}

Word change(const volatile void* object, unsigned size, int order, Word (*rule)(Word, Word), Word operand,
            Address caller, bool reads = true) {
  return perform({address_of(object), size, order_of(order), rule, reads, operand}, caller);
}

// The program's memory, or the hook's own.
void note_hidden_access(const void* bytes, std::size_t size, bool writes) {
  if (simulated) simulated->note_hidden_access(bytes, size, writes);
}

Word word_at(const void* bytes, std::size_t size) {
  note_hidden_access(bytes, size, false);
  return in_memory(address_of(bytes), size);
}

void put_word(void* bytes, Word value, std::size_t size) {
  note_hidden_access(bytes, size, true);
  std::memcpy(bytes, &value, size);
}

bool compare_exchange(const volatile void* object, unsigned size, void* expected, Word desired, int order,
                      int failure_order, bool is_weak, Address caller) {
  Word value = word_at(expected, size);
  bool wrote = false;
  value = perform(
      {address_of(object), size, order_of(order), replaced, true, desired, value, order_of(failure_order), is_weak},
      caller, &wrote);
  if (!wrote) put_word(expected, value, size);
  return wrote;
}

template <class Number>
Number number_in(Word word) {
  Number number{};
  std::memcpy(&number, &word, sizeof number);
  return number;
}

template <class Number, Number (*Combine)(Number, Number)>
Number update(void* object, Number operand, int order, Address caller) {
  const auto rule = [](Word old, Word given) {
    const Number now = Combine(number_in<Number>(old), number_in<Number>(given));
    return in_memory(address_of(&now), sizeof now);
  };
  return number_in<Number>(change(object, sizeof operand, order, rule, word_at(&operand, sizeof operand), caller));
}

template <class Number>
Number larger(Number a, Number b) {
  return std::max(a, b);
}
template <class Number>
Number smaller(Number a, Number b) {
  return std::min(a, b);
}
template <class Number>
Number sum(Number a, Number b) {
  return a + b;
}
template <class Number>
Number difference(Number a, Number b) {
  return a - b;
}

// libatomic guards a large object with a lock, which makes every access seq_cst.
template <class Work>
void under_lock(const void* object, Work work) {
  if (!simulated) {
    const OneAtATime lock;
    return work();
  }
  enter([&](Execution& execution) {
    execution.take_turn({address_of(object), Turn::Role::takes, Turn::Need::no_holder});
    SyncObject& lock = execution.sync_object(address_of(object));
    ++lock.count;
    execution.pass_through(address_of(object));
    execution.fence(MemoryOrder::seq_cst);
    work();
    execution.take_turn_at_once({address_of(object)});
    execution.pass_through(address_of(object));
    --lock.count;
  });
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses): the compilers choose these names

#define UPDATE_HOOK(bits, Integer, name, expression)                                                            \
  HOOK Integer __tsan_atomic##bits##_##name(volatile Integer* object, Integer operand, int order) {             \
    return static_cast<Integer>(change(                                                                         \
        object, bits / 8, order, []([[maybe_unused]] Word a, Word b) { return expression; }, operand, CALLER)); \
  }

#define ATOMIC_HOOKS(bits, Integer)                                                                                    \
  HOOK Integer __tsan_atomic##bits##_load(const volatile Integer* object, int order) {                                 \
    return static_cast<Integer>(load(object, bits / 8, order, CALLER));                                                \
  }                                                                                                                    \
  HOOK void __tsan_atomic##bits##_store(volatile Integer* object, Integer value, int order) {                          \
    change(object, bits / 8, order, replaced, value, CALLER, false);                                                   \
  }                                                                                                                    \
  UPDATE_HOOK(bits, Integer, exchange, b)                                                                              \
  UPDATE_HOOK(bits, Integer, fetch_add, a + b)                                                                         \
  UPDATE_HOOK(bits, Integer, fetch_sub, a - b)                                                                         \
  UPDATE_HOOK(bits, Integer, fetch_and, a& b)                                                                          \
  UPDATE_HOOK(bits, Integer, fetch_or, a | b)                                                                          \
  UPDATE_HOOK(bits, Integer, fetch_xor, a ^ b)                                                                         \
  UPDATE_HOOK(bits, Integer, fetch_nand, ~(a & b))                                                                     \
  HOOK int __tsan_atomic##bits##_compare_exchange_strong(volatile Integer* object, Integer* expected, Integer desired, \
                                                         int order, int failure) {                                     \
    return compare_exchange(object, bits / 8, expected, desired, order, failure, false, CALLER);                       \
  }                                                                                                                    \
  HOOK int __tsan_atomic##bits##_compare_exchange_weak(volatile Integer* object, Integer* expected, Integer desired,   \
                                                       int order, int failure) {                                       \
    return compare_exchange(object, bits / 8, expected, desired, order, failure, true, CALLER);                        \
  }                                                                                                                    \
  HOOK Integer __tsan_atomic##bits##_compare_exchange_val(volatile Integer* object, Integer expected, Integer desired, \
                                                          int order, int failure) {                                    \
    compare_exchange(object, bits / 8, &expected, desired, order, failure, false, CALLER);                             \
    return expected;                                                                                                   \
  }

ATOMIC_HOOKS(8, std::uint8_t)
ATOMIC_HOOKS(16, std::uint16_t)
ATOMIC_HOOKS(32, std::uint32_t)
ATOMIC_HOOKS(64, std::uint64_t)
ATOMIC_HOOKS(128, Word)

HOOK void __tsan_atomic_thread_fence(int order) {
  if (!simulated) return std::atomic_thread_fence(std::memory_order_seq_cst);
  enter(
      [=](Execution& execution) {
        execution.step();
        execution.fence(order_of(order));
      },
      CALLER);
}

HOOK void __tsan_atomic_signal_fence(int /*order*/) {}

// Clang does not report these, so driver/rewrite.cpp puts the calls in. A narrow operand comes with junk above it.
#define UNREPORTED_HOOK(name, Number, Operand, combine)                                          \
  HOOK Number fenceline_atomic_##name(void* object, Operand operand, int order) {                \
    return update<Number, combine<Number>>(object, static_cast<Number>(operand), order, CALLER); \
  }
#define EXTREME_HOOKS(bits)                                                 \
  UNREPORTED_HOOK(max_i##bits, std::int##bits##_t, std::uint64_t, larger)   \
  UNREPORTED_HOOK(min_i##bits, std::int##bits##_t, std::uint64_t, smaller)  \
  UNREPORTED_HOOK(umax_i##bits, std::uint##bits##_t, std::uint64_t, larger) \
  UNREPORTED_HOOK(umin_i##bits, std::uint##bits##_t, std::uint64_t, smaller)
#define FLOATING_HOOKS(Number)                        \
  UNREPORTED_HOOK(fadd_##Number, Number, Number, sum) \
  UNREPORTED_HOOK(fsub_##Number, Number, Number, difference)

EXTREME_HOOKS(8)
EXTREME_HOOKS(16)
EXTREME_HOOKS(32)
EXTREME_HOOKS(64)
FLOATING_HOOKS(float)
FLOATING_HOOKS(double)

// NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses)

// Clang reports every compare-exchange as a strong one, so driver/weak_exchange.inc puts these around it.
HOOK int fenceline_begin_exchange(int is_weak) {
  if (simulated) simulated->running().next_exchange_is_weak = is_weak != 0;
  if (simulated) simulated->running().failed_spuriously = false;
  return 1;
}

HOOK int fenceline_end_exchange() { return !simulated || !simulated->running().failed_spuriously; }

// libatomic's functions for objects of any size. Their names are taken by the compiler's built-ins.
HOOK void any_load(std::size_t size, void* object, void* result, int order) asm("__atomic_load");
HOOK void any_store(std::size_t size, void* object, void* value, int order) asm("__atomic_store");
HOOK void any_exchange(std::size_t size, void* object, void* value, void* result, int order) asm("__atomic_exchange");
HOOK bool any_compare_exchange(std::size_t size, void* object, void* expected, void* desired, int order,
                               int failure) asm("__atomic_compare_exchange");

void any_load(std::size_t size, void* object, void* result, int order) {
  if (size <= sizeof(Word)) return put_word(result, load(object, size, order, CALLER), size);
  under_lock(object, [=] { std::memcpy(result, object, size); });
}

void any_store(std::size_t size, void* object, void* value, int order) {
  if (size > sizeof(Word)) return under_lock(object, [=] { std::memcpy(object, value, size); });
  change(object, size, order, replaced, word_at(value, size), CALLER, false);
}

void any_exchange(std::size_t size, void* object, void* value, void* result, int order) {
  if (size <= sizeof(Word))
    return put_word(result, change(object, size, order, replaced, word_at(value, size), CALLER), size);
  under_lock(object, [=] {
    std::memmove(result, value, size);
    std::swap_ranges(static_cast<char*>(result), static_cast<char*>(result) + size, static_cast<char*>(object));
  });
}

bool any_compare_exchange(std::size_t size, void* object, void* expected, void* desired, int order, int failure) {
  if (size <= sizeof(Word))
    return compare_exchange(object, size, expected, word_at(desired, size), order, failure, false, CALLER);
  bool is_equal = false;
  under_lock(object, [&] {
    is_equal = std::memcmp(object, expected, size) == 0;
    std::memcpy(is_equal ? object : expected, is_equal ? desired : object, size);
  });
  return is_equal;
}

}  // namespace fenceline::simulator
