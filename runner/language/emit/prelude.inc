// Helpers for generated threads. This text follows abi/kernel_abi.hpp in every generated file.
using namespace fenceline::abi;

// The compiler may move nothing across an edge, so instances stay apart. The comment marks the test in a listing.
#if defined(__aarch64__)
#define EDGE(what) asm volatile("// the test " what ::: "memory")
#else
#define EDGE(what) asm volatile("# the test " what ::: "memory")
#endif

// The asm gives our own exit from a loop an effect. Without one, the compiler could take a loop that never ends for
// one that ends this way, and delete it.
#define GIVE_UP       \
  {                   \
    asm volatile(""); \
    goto give_up;     \
  }

// The instructions of a pause and of a hold, whose numbers lie `at` bytes into the table. They keep the flags.
#if defined(__x86_64__)
#define PAUSE_SCRATCH "=&c"
#define REPEAT_TEXT(at, body) \
  "movl " at "(%[pauses]),%%ecx\n100001: jrcxz 100002f\n" body "leaq -1(%%rcx),%%rcx\njmp 100001b\n100002:\n"
#define HOLD_BODY "clflush (%[pauses])\nmovl %%ecx,(%[pauses])\n"
#elif defined(__aarch64__)
#define PAUSE_SCRATCH "=&r"
#define REPEAT_TEXT(at, body)                                                   \
  "ldr %w[scratch],[%[pauses],#" at "]\ncbz %w[scratch],100002f\n100001:\n" body \
  "sub %w[scratch],%w[scratch],#1\ncbnz %w[scratch],100001b\n100002:\n"
#define HOLD_BODY "dc civac,%[pauses]\nstr wzr,[%[pauses]]\n"
#else
#define PAUSE_SCRATCH "=&r"
#define REPEAT_TEXT(at, body)                                                 \
  "lwu %[scratch]," at "(%[pauses])\nbeqz %[scratch],100002f\n100001:\n" body \
  "addi %[scratch],%[scratch],-1\nbnez %[scratch],100001b\n100002:\n"
#define HOLD_BODY "sw x0,0(%[pauses])\n"
#endif
#define PAUSE_TEXT(at) REPEAT_TEXT(#at, "")
#define HOLD_TEXT(at) REPEAT_TEXT(#at, HOLD_BODY)
#define PAUSE_OUTPUT [scratch] PAUSE_SCRATCH(scratch)
#define PAUSE_INPUT [pauses] "r"(pauses)
#define PAUSE(text) asm volatile(text : PAUSE_OUTPUT : PAUSE_INPUT : "memory")

#if defined(__x86_64__)
#define STREAM(place, value) asm volatile("movnti %1,%0" : "=m"(*(place)) : "r"(value) : "memory")
#endif

// Never called: its machine code shows which instruction an acquire load becomes.
extern "C" int fenceline_acquire_probe(const int* flag) { return __atomic_load_n(flag, __ATOMIC_ACQUIRE); }

#define INLINE static inline __attribute__((always_inline))

INLINE void put(const Frame* frame, unsigned char* small, unsigned long column, unsigned long i, long long value) {
  const unsigned long at = column * column_gap + i;
  if (__builtin_expect(static_cast<unsigned long long>(value) >= see_wide, 0)) {
    frame->wide[at] = value;
    value = see_wide;
  }
  small[at] = static_cast<unsigned char>(value);
}

template <class T>
INLINE T* element(T* first, long long index, long long size, unsigned long cell_gap) {
  if (index < 0 || index >= size) __builtin_trap();
  return (T*)((char*)first + index * cell_gap);
}

template <class T>
INLINE T unknown_to_compiler(T value) {
  asm volatile("" : "+r"(value));
  return value;
}

// The processor traps on the one signed quotient that overflows; the models wrap it.
template <class T>
INLINE T divide(T a, T b) {
  if (b == 0) __builtin_trap();
  return T(-1) < 0 && b == T(-1) ? -a : a / b;
}

template <class T>
INLINE T modulo(T a, T b) {
  return a - divide(a, b) * b;
}

// Counts a write, unless it left memory as it was.
template <class T>
INLINE T note_change(T old, T now, unsigned& changes) {
  changes += old != now;
  return old;
}

INLINE unsigned long long mix(unsigned long long hash, long long value) {
  hash = (hash + value + 1) * 0x9e3779b97f4a7c15ULL;
  return hash ^ hash >> 29;
}

// Declared const, so that the compiler keeps all its freedom in the loop: it may still hoist a plain load. The calls
// cannot be merged or dropped, because `round` changes and the result is used.
#if defined(__clang__)
__attribute__((const, noinline))
#else
__attribute__((const, noipa))
#endif
static bool
ask_engine(const Frame* frame, unsigned instance, unsigned long long signature, unsigned long long round) {
  return frame->wait(frame->waiter, instance, signature) && round != 0;
}
