#include "app/cli/shared_options.hpp"

#include <fmt/format.h>

#include "app/cli/console.hpp"
#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "report/phrases/meaning.hpp"

namespace fenceline::app {
namespace {

void show_progress(const experiment::Job& job, double done, const experiment::Progress& progress) {
  constexpr int bar_width = 20;
  const auto filled = static_cast<std::size_t>(done * bar_width);
  show_status(fmt::format("[{:<{}}] {}: {} forbidden", std::string(filled, '#'), bar_width, experiment::title_of(job),
                          with_commas(progress.forbidden)));
}

struct FormatName {
  Format format;
  std::string_view name;
  std::array<std::string_view, 2> extensions;
};

constexpr std::array<FormatName, 9> format_names{{
    {Format::table, "table"},
    {Format::json, "json", {".json"}},
    {Format::csv, "csv", {".csv"}},
    {Format::markdown, "markdown", {".md", ".markdown"}},
    {Format::litmus7, "litmus7", {".log"}},
    {Format::herd7, "herd7", {".log"}},
    {Format::html, "html", {".html", ".htm"}},
    {Format::svg, "svg", {".svg"}},
    {Format::dot, "dot", {".dot", ".gv"}},
}};

Strings names_of(Formats formats) {
  Strings names;
  for (const Format format : formats)
    names.emplace_back(std::ranges::find(format_names, format, &FormatName::format)->name);
  return names;
}

// One that the command offers, if several have the extension.
std::string_view format_implied_by(const std::string& path, Formats formats) {
  const std::string extension = lower_case(fs::path(path).extension().string());
  const FormatName* implied = nullptr;
  for (const FormatName& known : format_names)
    if (!extension.empty() && has(known.extensions, extension) && (!implied || has(formats, known.format)))
      implied = &known;
  return (implied ? *implied : format_names.front()).name;
}

// Such a name promises something that no command writes there.
void refuse_foreign_extension(const std::string& path, bool is_for_a_test) {
  const std::string extension = lower_case(fs::path(path).extension().string());
  const Strings foreign = split_words(
      ".png .jpg .jpeg .gif .webp .bmp .tif .tiff .pdf .eps .ps .doc .docx .odt .rtf .ppt .pptx .xls .xlsx .ods .tsv "
      ".xml .yaml .yml .toml .tex .zip .gz");
  const Strings sources = split_words(".litmus .c .cc .cpp .cxx .h .hh .hpp");
  const bool is_a_report = format_implied_by(path, {}) != "table" && extension != ".log";
  if (has(foreign, extension) || (is_for_a_test ? is_a_report : has(sources, extension)))
    throw BadInput(fmt::format("'{}' names a format that this command cannot write; choose another name{}", path,
                               is_for_a_test ? ", such as fixed.litmus" : ", or give --format"));
}

int most_retries(const Arguments& arguments) {
  constexpr std::uint64_t highest = 1'000'000;
  const auto text = arguments.get("unroll");
  if (!text) return experiment::SearchLimits().most_retries;
  const auto retries = parse_unsigned(trim(*text));
  if (!retries || *retries > highest)
    throw BadInput(fmt::format("'{}' is not a number of retries: give --unroll a whole number from 0 to {}", *text,
                               with_commas(highest)));
  return static_cast<int>(*retries);
}

}  // namespace

Options joined(std::initializer_list<Options> groups) {
  Options options;
  for (const Options& group : groups) options.insert(options.end(), group.begin(), group.end());
  return options;
}

Options variant_options() {
  return {option_with_choices("order", "LIST", "give every atomic access this order: ",
                              {"plain", "volatile", "relaxed", "acq_rel", "seq_cst", "all", "as-written"}),
          option_with_choices("fence", "LIST", "give every fence this strength: ",
                              {"none", "compiler", "acquire", "release", "acq_rel", "seq_cst", "all", "as-written"})};
}

experiment::VariantLists variant_lists(const Arguments& arguments) {
  return experiment::parse_variant_lists(arguments.get("order"), arguments.get("fence"));
}

Options compiler_options() {
  return {{"cxx", "PROGRAM", "compile the tests with this compiler"},
          {"cxxflags", "FLAGS", "give the compiler these flags, after -O2"}};
}

experiment::CompilerChoice compiler_choice(const Arguments& arguments) {
  return {arguments.get("cxx").value_or(""), split_words(arguments.get("cxxflags").value_or(""))};
}

Options budget_options() {
  return {{"iterations,n", "COUNT", "run each variant exactly this often, such as 10M"},
          {"time,t", "TIME", "run each variant for this long, such as 500ms"},
          {"no-pauses", "", "run the test only as written, with no pauses between its accesses"}};
}

Options run_options() {
  return joined(
      {budget_options(),
       {{"cpus", "LIST", "a CPU for each thread, such as 0,1"},
        option_with_choices("placement", "NAME", "how near the threads' CPUs are: ",
                            {"cores", "smt", "cache", "package", "cross-package", "middle", "little", "mixed", "all"})},
       compiler_options(),
       unroll_option()});
}

experiment::RunRequest run_request(const Arguments& arguments) {
  refuse_both(arguments, "iterations", "time");
  refuse_both(arguments, "cpus", "placement");
  experiment::RunRequest request{
      .with_pauses = !arguments.has("no-pauses"),
      .compiler = compiler_choice(arguments),
      .most_retries = most_retries(arguments),
      .interrupted = &catch_interrupts(),
      .on_caution = [](const record::Caution& caution) { print_warning(report::caution_words(caution)); },
      .on_progress = show_progress};
  if (const auto count = arguments.get("iterations")) request.iterations = parse_count(*count);
  if (const auto time = arguments.get("time")) request.seconds = parse_duration(*time);
  if (const auto cpus = arguments.get("cpus")) request.cpus = parse_cpu_list(*cpus);
  request.placement = arguments.get("placement").value_or(request.placement);
  return request;
}

Options unroll_option() {
  return {
      {"unroll", "N",
       fmt::format("let the models retry a loop at most this often ({})", experiment::SearchLimits().most_retries)}};
}

Options limit_options() {
  const experiment::SearchLimits defaults;
  return {
      {"max-states", "COUNT",
       fmt::format("give up a search after this many states ({})", abbreviated(static_cast<double>(defaults.states)))},
      {"max-time", "TIME", fmt::format("give up a search after this long ({:g}s)", experiment::usual_search_seconds)}};
}

experiment::SearchLimits search_limits(const Arguments& arguments) {
  experiment::SearchLimits limits{.seconds = experiment::usual_search_seconds, .most_retries = most_retries(arguments)};
  if (const auto states = arguments.get("max-states")) limits.states = parse_count(*states);
  if (const auto time = arguments.get("max-time")) limits.seconds = parse_duration(*time);
  return limits;
}

Options output_options(Formats formats) {
  return {option_with_choices("format", "NAME", "", names_of(formats)),
          {"output,o", "FILE", "write here; the extension implies the format"}};
}

void refuse_to_overwrite_an_input(const std::string& path, const Strings& inputs) {
  std::error_code ignored;
  if (!fs::exists(path, ignored) || is_stream(path)) return;
  for (const std::string& input : inputs)
    if (fs::equivalent(input == "-" ? "/dev/stdin" : input, path, ignored))
      throw BadInput(fmt::format("-o would overwrite the input '{}'", input));
}

Output choose_output(const Arguments& arguments, Formats formats) {
  const std::optional<std::string> path = arguments.get("output");
  if (path) {
    refuse_to_overwrite_an_input(*path, experiment::files_behind(arguments.words));
    if (!arguments.has("format")) refuse_foreign_extension(*path, false);
    require_writable(*path);
  }
  const Strings names = names_of(formats);
  const std::string usual = path ? std::string(format_implied_by(*path, formats)) : names[0];
  const std::string name = lower_case(arguments.get("format").value_or(usual));
  if (!has(names, name)) throw BadInput(unknown_word("format", name, names));
  return {find_named(format_names, name)->format, path,
          path ? report::Style{.details = arguments.has("details")} : style_for(arguments)};
}

Options details_option(const std::string& help) { return {{"details", "", help}}; }

report::Style style_for(const Arguments& arguments) {
  report::Style style = stdout_style();
  style.details = arguments.has("details");
  return style;
}

std::optional<std::string> choose_test_file(const Arguments& arguments) {
  std::optional<std::string> path = arguments.get("output");
  if (!path) return path;
  refuse_to_overwrite_an_input(*path, experiment::files_behind(arguments.words));
  refuse_foreign_extension(*path, true);
  require_writable(*path);
  return path;
}

void deliver(const Output& output, std::string_view text) {
  if (!output.path) return print(text);
  try {
    write_file(*output.path, text);
  } catch (const Error&) {
    print(text);
    throw;
  }
}

void refuse_both(const Arguments& arguments, const std::string& one, const std::string& other) {
  if (arguments.has(one) && arguments.has(other))
    throw BadInput(fmt::format("give --{} or --{}, not both", one, other));
}

}  // namespace fenceline::app
