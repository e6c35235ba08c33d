// libFuzzer: any bytes are refused with an error, or become a program that prints, reads back, and can be modelled.
#include <cstdlib>

#include "codegen/generate.hpp"
#include "dialects/dialects.hpp"
#include "models/models.hpp"
#include "syntax/print.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace fenceline;
  Program program;
  try {
    program = parse_litmus({bytes, size}, "fuzz.litmus").program;
  } catch (const std::runtime_error&) {
    return 0;
  }
  if (canonical_text(parse_litmus(print_litmus(program), "printed.litmus").program) != canonical_text(program))
    std::abort();
  try {
    generate_threads(program);
    explore(program, model_named("sc"), Goal::all_states, {.states = 100});
  } catch (const std::runtime_error&) {
    return 0;
  }
  return 0;
}
