// The entry that programs compiled with version 1.0's header call. Its Options and Histogram were shorter.
#include <fenceline/fenceline.hpp>

namespace fenceline::detail {

struct FirstOptions {
  Values forbidden;
  std::uint64_t iterations;
  std::chrono::duration<double> time;
  std::vector<int> cpus;
  std::string placement;
  std::chrono::duration<double> timeout;
};

struct FirstHistogram {
  std::map<Values, std::uint64_t> counts;
  Values forbidden;
  std::uint64_t iterations;
  std::uint64_t overlapped;
  double seconds;
  std::string text;
};

#define QUOTED(text) #text
#define SYMBOL(prefix, name) QUOTED(prefix) name

FENCELINE_EXPORT FirstHistogram run_erased(const ErasedTest& test, const FirstOptions& options) asm(
    SYMBOL(__USER_LABEL_PREFIX__, "_ZN9fenceline6detail10run_erasedERKNS0_10ErasedTestERKNS_7OptionsE"));

FirstHistogram run_erased(const ErasedTest& test, const FirstOptions& options) {
  Histogram now = run_test(
      test, {options.forbidden, options.iterations, options.time, options.cpus, options.placement, options.timeout},
      {.is_optimised = true});
  return {std::move(now.counts), std::move(now.forbidden), now.iterations, now.overlapped,
          now.seconds,           std::move(now.text)};
}

}  // namespace fenceline::detail
