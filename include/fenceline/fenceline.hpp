// Runs your own C++ on fenceline's engine. See docs/library.md.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <new>
#include <stdexcept>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#define FENCELINE_EXPORT __attribute__((visibility("default")))

namespace fenceline {

// What was observed of one execution.
using Values = std::vector<long long>;

struct Options {
  // The outcome to hunt for: the search tunes itself to whatever makes it most frequent.
  Values forbidden = {};
  // With neither, the run takes 2 million iterations and 0.1 s, but no more than 2 s. With both, the first reached.
  std::uint64_t iterations = 0;
  std::chrono::duration<double> time = {};
  // A CPU for each thread; or else "cores", "smt", "cache", "package" or "cross-package".
  std::vector<int> cpus = {};
  std::string placement = "cores";
  // How long one execution may take.
  std::chrono::duration<double> timeout = std::chrono::seconds(5);
  // More that is forbidden: each of these outcomes, and any that the predicate accepts. It may be called from any
  // thread.
  std::vector<Values> forbidden_any = {};
  std::function<bool(const Values&)> forbidden_if = {};
  // Ends the run soon after the first forbidden outcome.
  bool stop_at_first = false;
  // Under simulation: which executions to try.
  std::uint64_t seed = 1;
};

struct Histogram {
  std::map<Values, std::uint64_t> counts;
  Values forbidden;
  std::uint64_t iterations = 0;
  std::uint64_t overlapped = 0;  // iterations in bursts that all threads ran at the same time
  double seconds = 0;
  std::string text;                   // as the command line prints it
  std::uint64_t forbidden_count = 0;  // by all three options
  bool forbids_something = false;
  bool simulated = false;
  bool exhaustive = false;            // under simulation: `counts` has every outcome that RC11 allows
  std::string failure;                // under simulation: "assertion", "data_race" or "crash"; `text` has the trace
  std::vector<std::string> cautions;  // why a zero says little

  std::uint64_t count(const Values& outcome) const {
    const auto found = counts.find(outcome);
    return found == counts.end() ? 0 : found->second;
  }
};

// A thread did not return within Options::timeout. It cannot be stopped, and lives on at the lowest priority.
struct FENCELINE_EXPORT Timeout : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Not for use. Programs compiled with this header call it, so its layout changes only with the library's soname.
namespace detail {

using Pass = void (*)(void* test, char* first, std::size_t gap, std::size_t count);

// A value goes into its column of bytes. One that does not fit leaves a mark there, and goes into the wide column.
struct Columns {
  static constexpr unsigned char see_wide = 255;
  unsigned char* small;
  long long* wide;
  std::size_t gap;

  void put(std::size_t column, std::size_t instance, long long value) const {
    const std::size_t at = column * gap + instance;
    if (__builtin_expect(static_cast<unsigned long long>(value) >= see_wide, 0))
      wide[at] = std::exchange(value, see_wide);
    small[at] = static_cast<unsigned char>(value);
  }
};

struct ErasedTest {
  std::shared_ptr<void> callables;
  std::size_t size = 0;
  std::size_t alignment = 0;
  std::size_t values = 0;
  Pass construct = nullptr;
  Pass destroy = nullptr;
  std::vector<Pass> threads;
  void (*observe)(void* test, char* first, std::size_t gap, std::size_t count, Columns columns) = nullptr;
};

// What only the caller's compiler knows.
struct Traits {
  bool is_optimised = false;
  bool has_mutable_threads = false;
};

FENCELINE_EXPORT Histogram run_test(const ErasedTest& test, const Options& options, Traits traits);

template <class Observed>
auto as_tuple(const Observed& observed) {
  if constexpr (std::is_integral_v<Observed> || std::is_enum_v<Observed>) {
    return std::tuple(observed);
  } else {
    return observed;
  }
}

template <class Callable, class State>
constexpr bool is_mutable = !std::is_invocable_v<const Callable&, State&>;

template <class State, class Arguments, class Observe, class... Threads>
struct Callables {
  Arguments arguments;
  Observe observer;
  std::tuple<Threads...> threads;
  std::unique_ptr<std::mutex> observing = std::make_unique<std::mutex>();

  static State& at(char* first, std::size_t offset) { return *std::launder(reinterpret_cast<State*>(first + offset)); }

  static void construct(void* test, char* first, std::size_t gap, std::size_t count) {
    const Arguments& values = static_cast<Callables*>(test)->arguments;
    for (std::size_t i = 0; i < count; ++i)
      std::apply([&](const auto&... each) { build(first + i * gap, each...); }, values);
  }

  template <class... Each>
  static void build(char* place, const Each&... each) {
    if constexpr (std::is_constructible_v<State, const Each&...>) {
      new (place) State(each...);
    } else {
      new (place) State{each...};
    }
  }

  static void destroy(void* /*test*/, char* first, std::size_t gap, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) at(first, i * gap).~State();
  }

  // The barriers keep the compiler from merging or reordering work across instances.
  template <std::size_t index>
  static void thread(void* test, char* first, std::size_t gap, std::size_t count) {
    auto& body = std::get<index>(static_cast<Callables*>(test)->threads);
    for (std::size_t i = 0; i < count; ++i) {
      asm volatile("" ::: "memory");
      std::invoke(body, at(first, i * gap));
    }
    asm volatile("" ::: "memory");
  }

  template <std::size_t... indices>
  static std::vector<Pass> all_threads(std::index_sequence<indices...> /*unused*/) {
    return {&thread<indices>...};
  }

  static void observe(void* test, char* first, std::size_t gap, std::size_t count, Columns columns) {
    Observe& observer = static_cast<Callables*>(test)->observer;
    std::unique_lock lock(*static_cast<Callables*>(test)->observing, std::defer_lock);
    if constexpr (is_mutable<Observe, State>) lock.lock();
    for (std::size_t i = 0; i < count; ++i) {
      const auto put = [&](const auto&... values) {
        static_assert((!std::is_floating_point_v<std::decay_t<decltype(values)>> && ...),
                      "observe integers, not floating point");
        std::size_t column = 0;
        (columns.put(column++, i, static_cast<long long>(values)), ...);
      };
      State& state = at(first, i * gap);
      std::apply(put, as_tuple(std::invoke(observer, state)));
      state.~State();
    }
  }
};

}  // namespace detail

template <class... Arguments>
struct BuiltWith {
  std::tuple<Arguments...> values;
};

// The arguments for each State's constructor. They are copied; std::ref passes a reference.
template <class... Arguments>
auto built_with(Arguments&&... arguments) {
  return BuiltWith<std::decay_t<Arguments>...>{{std::forward<Arguments>(arguments)...}};
}

// Runs the threads together on one fresh State after another, and tallies what `observe` gives for each: an integer,
// or a pair, tuple or array of them. Rethrows what a callable throws. Bad options throw std::runtime_error.
template <class State, class... Arguments, class Observe, class... Threads>
Histogram run(const Options& options, BuiltWith<Arguments...> arguments, Observe observe, Threads... threads) {
  static_assert(sizeof...(Threads) >= 1 && sizeof...(Threads) <= 16, "a test has from 1 to 16 threads");
  using Test = detail::Callables<State, std::tuple<Arguments...>, Observe, Threads...>;
  using Observed = decltype(detail::as_tuple(std::invoke(observe, std::declval<State&>())));
  // Only an optimiser sees that a variable is constant. __OPTIMIZE__ can lie: fmt's headers leave it defined at -O0.
  int variable = 0;
  detail::Traits traits{false, (detail::is_mutable<Threads, State> || ...)};
  traits.is_optimised = __builtin_constant_p(variable);
  return detail::run_test(
      {std::make_shared<Test>(Test{std::move(arguments.values), std::move(observe), {std::move(threads)...}}),
       sizeof(State), alignof(State), std::tuple_size_v<Observed>, &Test::construct, &Test::destroy,
       Test::all_threads(std::index_sequence_for<Threads...>()), &Test::observe},
      options, traits);
}

template <class State, class Observe, class... Threads>
Histogram run(const Options& options, Observe observe, Threads... threads) {
  static_assert(std::is_default_constructible_v<State>,
                "every execution starts from State(), unless you pass built_with(...)");
  return run<State>(options, built_with(), std::move(observe), std::move(threads)...);
}

}  // namespace fenceline
