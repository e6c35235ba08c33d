// libFuzzer: any bytes are refused with an error, or become a test that prints, reads back, and can be modelled.
#include <cstdlib>

#include "checker/models/models.hpp"
#include "folders.hpp"
#include "language/dialects/dialects.hpp"
#include "language/emit/generate.hpp"
#include "language/syntax/print.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace fenceline;
  language::Test test;
  try {
    test = parse_litmus({bytes, size}, "fuzz.litmus").test;
  } catch (const std::runtime_error&) {
    return 0;
  }
  if (canonical_text(parse_litmus(print_litmus(test), "printed.litmus").test) != canonical_text(test)) std::abort();
  try {
    generate_threads(test);
    explore(test, model_named("sc"), Goal::all_states, {.states = 100});
  } catch (const std::runtime_error&) {
    return 0;
  }
  return 0;
}
