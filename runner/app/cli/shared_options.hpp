// Options that several commands take, each with the code that reads it.
#pragma once

#include <span>

#include "app/cli/arguments.hpp"
#include "experiment/run/experiment.hpp"
#include "report/terminal/style.hpp"

namespace fenceline::app {

using Options = std::vector<Option>;

Options joined(std::initializer_list<Options> groups);

void refuse_both(const Arguments& arguments, const std::string& one, const std::string& other);

Options variant_options();
experiment::VariantLists variant_lists(const Arguments& arguments);

Options compiler_options();
experiment::CompilerChoice compiler_choice(const Arguments& arguments);

Options budget_options();
// With the budget's and the compiler's. The request catches Ctrl-C and shows a progress bar.
Options run_options();
experiment::RunRequest run_request(const Arguments& arguments);

Options unroll_option();
// Without --unroll.
Options limit_options();
experiment::SearchLimits search_limits(const Arguments& arguments);

enum class Format : std::uint8_t { table, json, csv, markdown, litmus7, herd7, html, svg, dot };
using Formats = std::span<const Format>;

struct Output {
  Format format = Format::table;
  std::optional<std::string> path;
  report::Style style;
};

Options details_option(const std::string& help);
// For stdout.
report::Style style_for(const Arguments& arguments);

// The first format is the default.
Options output_options(Formats formats);
// These refuse a path that cannot be written or is an input, so call them before the work.
Output choose_output(const Arguments& arguments, Formats formats);
std::optional<std::string> choose_test_file(const Arguments& arguments);
// If the file cannot be written after all, the text goes to stdout, so that it is not lost.
void deliver(const Output& output, std::string_view text);
// Throws BadInput if the path is one of the inputs, under any name.
void refuse_to_overwrite_an_input(const std::string& path, const Strings& inputs);

}  // namespace fenceline::app
