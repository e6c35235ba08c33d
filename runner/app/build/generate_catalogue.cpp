// A step of the build: turns the catalogue into kernels.
//   generate_catalogue kernels OUT.cpp FILE.litmus...        every variant of every test, each distinct thread once
//   generate_catalogue table OUT.cpp NAME KERNELS.s FILE...  the table that finds them, with their listings
#include <fmt/format.h>

#include <map>

#include "base/machine/processor.hpp"
#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "hardware/compile/compiler.hpp"
#include "hardware/compile/listing.hpp"
#include "language/dialects/dialects.hpp"
#include "language/emit/generate.hpp"
#include "language/ir/variant.hpp"

namespace fenceline::app {
namespace {

// Sorted by symbol.
std::vector<abi::ThreadSource> distinct_threads(const Strings& files) {
  std::map<std::string, abi::ThreadSource> distinct;
  for (const std::string& file : files) {
    const language::Test test = language::parse_litmus(read_file(file), file).test;
    if (!test.dialect->runs_on(native_architecture)) continue;
    for (std::size_t order = 0; order < language::order_choice_names.size(); ++order) {
      for (std::size_t fence = 0; fence < language::usual_fence_choices; ++fence) {
        const language::Test variant = language::rewrite(
            test, {static_cast<language::OrderChoice>(order), static_cast<language::FenceChoice>(fence)});
        for (const language::Test& form : {variant, language::paused_form(variant)})
          for (const abi::ThreadSource& thread : language::generate_threads(form))
            distinct.emplace(thread.symbol, thread);
      }
    }
  }
  std::vector<abi::ThreadSource> threads;
  threads.reserve(distinct.size());
  for (const auto& entry : distinct) threads.push_back(entry.second);
  return threads;
}

std::string table(const std::vector<abi::ThreadSource>& threads, const std::string& name,
                  const std::string& assembly_file) {
  auto listings = hardware::split_listing(read_file(assembly_file));
  std::string declarations;
  std::string rows;
  for (const abi::ThreadSource& thread : threads) {
    const std::string& symbol = thread.symbol;
    declarations += fmt::format("extern \"C\" void {}(const abi::Frame*, unsigned, unsigned);\n", symbol);
    rows +=
        fmt::format("{{\"{0}\", {0}, R\"listing({1})listing\"}},\n", symbol, thread.is_paused ? "" : listings[symbol]);
  }
  return fmt::format(R"(#include "base/abi/built_in_threads.hpp"
namespace fenceline {{
{}static const abi::BuiltInThread threads[] = {{
{}}};
extern "C" const abi::BuiltInThreads {}{{threads, {}}};
}}
)",
                     declarations, rows, name, threads.size());
}

}  // namespace
}  // namespace fenceline::app

int main(int argc, char** argv) {
  using namespace fenceline;
  using namespace fenceline::app;
  try {
    const Strings arguments(argv + 1, argv + argc);
    if (arguments.size() < 3 || (arguments[0] == "table" && arguments.size() < 5))
      throw BadInput("usage: generate_catalogue kernels|table OUT.cpp FILE...");
    const bool is_table = arguments[0] == "table";
    const auto threads = distinct_threads({arguments.begin() + (is_table ? 4 : 2), arguments.end()});
    write_file(arguments[1], is_table ? table(threads, arguments[2], arguments[3])
                                      : hardware::kernel_file(language::kernel_prelude(), threads));
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
