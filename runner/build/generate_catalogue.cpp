// A step of the build: turns the catalogue into kernels.
//   generate_catalogue kernels OUT.cpp FILE.litmus...   every variant of every test, each distinct thread once
//   generate_catalogue table OUT.cpp KERNELS.s FILE...  the table that finds them, with their listings
#include <fmt/format.h>

#include <map>

#include "codegen/generate.hpp"
#include "codegen/listing.hpp"
#include "dialects/dialects.hpp"
#include "program/variant.hpp"
#include "support/files.hpp"

namespace fenceline {
namespace {

// Sorted by symbol.
std::vector<ThreadSource> distinct_threads(const Strings& files) {
  std::map<std::string, ThreadSource> distinct;
  for (const std::string& file : files) {
    const Program program = parse_litmus(read_file(file), file).program;
    for (std::size_t order = 0; order < order_choice_names.size(); ++order)
      for (std::size_t fence = 0; fence < fence_choice_names.size(); ++fence)
        for (const ThreadSource& thread :
             generate_threads(rewrite(program, {static_cast<OrderChoice>(order), static_cast<FenceChoice>(fence)})))
          distinct.emplace(thread.symbol, thread);
  }
  std::vector<ThreadSource> threads;
  threads.reserve(distinct.size());
  for (const auto& entry : distinct) threads.push_back(entry.second);
  return threads;
}

std::string table(const std::vector<ThreadSource>& threads, const std::string& assembly_file) {
  auto listings = split_listing(read_file(assembly_file));
  std::string declarations;
  std::string rows;
  for (const ThreadSource& thread : threads) {
    const std::string& symbol = thread.symbol;
    declarations += fmt::format("extern \"C\" void {}(const abi::Frame*, unsigned, unsigned);\n", symbol);
    rows += fmt::format("{{\"{0}\", {0}, R\"listing({1})listing\"}},\n", symbol, listings[symbol]);
  }
  return fmt::format(
      "#include \"experiment/built_in_kernels.hpp\"\nnamespace fenceline {{\n{}static const BuiltInThread threads[] = "
      "{{\n{}}};\n"
      "std::span<const BuiltInThread> built_in_threads() {{ return threads; }}\n}}\n",
      declarations, rows);
}

}  // namespace
}  // namespace fenceline

int main(int argc, char** argv) {
  using namespace fenceline;
  try {
    const Strings arguments(argv + 1, argv + argc);
    if (arguments.size() < 3) throw std::runtime_error("usage: generate_catalogue kernels|table OUT.cpp FILE...");
    const bool is_table = arguments[0] == "table";
    const auto threads = distinct_threads({arguments.begin() + (is_table ? 3 : 2), arguments.end()});
    write_file(arguments[1], is_table ? table(threads, arguments[2]) : generate_file(threads));
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
