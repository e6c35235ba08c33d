// libFuzzer: any bytes are refused with an error, or become results that every comparison can show.
#include <stdexcept>

#include "folders.hpp"
#include "record/file/result_file.hpp"
#include "report/export/formats.hpp"
#include "report/page/page.hpp"
#include "report/terminal/views.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace fenceline;
  try {
    const Comparison comparison = compare_results({read_results({bytes, size}, "fuzz")});
    comparison_table(comparison, {});
    comparison_csv(comparison);
    comparison_markdown(comparison);
    comparison_html(comparison, {});
  } catch (const std::runtime_error&) {
    return 0;
  }
  return 0;
}
