#include "cli/shared_options.hpp"

#include <fmt/core.h>

#include "cli/console.hpp"
#include "support/files.hpp"
#include "support/lookup.hpp"
#include "support/numbers.hpp"

namespace fenceline {
namespace {

void show_progress(const Job& job, double done, const Progress& progress) {
  constexpr int bar_width = 20;
  const auto filled = static_cast<std::size_t>(done * bar_width);
  show_status(fmt::format("[{:<{}}] {}: {} forbidden", std::string(filled, '#'), bar_width, title_of(job),
                          with_commas(progress.forbidden)));
}

void refuse_both(const Arguments& arguments, const std::string& one, const std::string& other) {
  if (arguments.has(one) && arguments.has(other))
    throw std::runtime_error(fmt::format("give --{} or --{}, not both", one, other));
}

std::string format_implied_by(const std::string& path) {
  const std::map<std::string, std::string> formats{{".json", "json"},         {".csv", "csv"},   {".md", "markdown"},
                                                   {".markdown", "markdown"}, {".html", "html"}, {".htm", "html"},
                                                   {".log", "litmus7"}};
  const auto found = formats.find(lower_case(fs::path(path).extension().string()));
  return found == formats.end() ? "table" : found->second;
}

}  // namespace

Options joined(std::initializer_list<Options> groups) {
  Options options;
  for (const Options& group : groups) options.insert(options.end(), group.begin(), group.end());
  return options;
}

Options variant_options() {
  return {{"order", "LIST", "plain, volatile, relaxed, acq_rel, seq_cst, all or as-written"},
          {"fence", "LIST", "none, compiler, acq_rel, seq_cst, all or as-written"}};
}

VariantLists variant_lists(const Arguments& arguments) {
  return parse_variant_lists(arguments.get("order"), arguments.get("fence"));
}

Options compiler_options() {
  return {{"cxx", "PROGRAM", "compile the tests with this compiler"},
          {"cxxflags", "FLAGS", "and with these flags, which come after -O2"}};
}

CompilerChoice compiler_choice(const Arguments& arguments) {
  return {arguments.get("cxx").value_or(""), split_words(arguments.get("cxxflags").value_or(""))};
}

Options run_options() {
  return joined({{{"iterations,n", "COUNT", "exactly this many for each variant, such as 10M"},
                  {"time,t", "TIME", "this long for each variant, such as 500ms"},
                  {"cpus", "LIST", "a CPU for each thread, such as 0,1"},
                  {"placement", "NAME", "cores, smt, cache, package, cross-package or all"}},
                 compiler_options()});
}

RunRequest run_request(const Arguments& arguments) {
  refuse_both(arguments, "iterations", "time");
  refuse_both(arguments, "cpus", "placement");
  RunRequest request{
      .compiler = compiler_choice(arguments), .interrupted = &catch_interrupts(), .on_progress = show_progress};
  if (const auto count = arguments.get("iterations")) request.iterations = parse_count(*count);
  if (const auto time = arguments.get("time")) request.seconds = parse_duration(*time);
  if (const auto cpus = arguments.get("cpus")) request.cpus = parse_cpu_list(*cpus);
  request.placement = arguments.get("placement").value_or(request.placement);
  return request;
}

Options limit_options() {
  const SearchLimits defaults;
  return {
      {"max-states", "COUNT",
       fmt::format("give up a search after this many states ({})", abbreviated(static_cast<double>(defaults.states)))},
      {"max-time", "TIME", fmt::format("or after this long ({:g}s)", defaults.seconds)}};
}

SearchLimits search_limits(const Arguments& arguments) {
  SearchLimits limits;
  if (const auto states = arguments.get("max-states")) limits.states = parse_count(*states);
  if (const auto time = arguments.get("max-time")) limits.seconds = parse_duration(*time);
  return limits;
}

Options output_options(const Strings& formats) {
  return {{"format", "NAME", join_in_words(formats, "or")},
          {"output,o", "FILE", "write here; the extension implies the format"}};
}

Output choose_output(const Arguments& arguments, const Strings& formats) {
  Output output{formats[0], arguments.get("output"), arguments.has("output") ? Style{} : stdout_style()};
  if (output.path) {
    require_writable(*output.path);
    const std::string implied = format_implied_by(*output.path);
    output.format = implied == "litmus7" && has(formats, "herd7") ? "herd7" : implied;
  }
  output.format = lower_case(arguments.get("format").value_or(output.format));
  if (!has(formats, output.format)) throw std::runtime_error(unknown_word("format", output.format, formats));
  return output;
}

void deliver(const Output& output, std::string_view text) {
  if (!output.path) return print(text);
  try {
    write_file(*output.path, text);
  } catch (const std::runtime_error&) {
    print(text);
    throw;
  }
}

}  // namespace fenceline
