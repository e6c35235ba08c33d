#include <set>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/shared_options.hpp"
#include "base/support/errors.hpp"
#include "experiment/check/predict.hpp"
#include "record/file/result_file.hpp"
#include "report/export/formats.hpp"
#include "report/page/page.hpp"
#include "report/phrases/comparison_wording.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::app {
namespace {

constexpr std::array compare_formats{Format::table, Format::json, Format::csv, Format::markdown, Format::html};

std::string render(const record::Comparison& comparison, const Output& output) {
  switch (output.format) {
    case Format::json: return report::comparison_json(comparison);
    case Format::csv: return report::comparison_csv(comparison);
    case Format::markdown: return report::comparison_markdown(comparison);
    case Format::html: return report::comparison_html(comparison, {});
    default: return report::comparison_table(comparison, output.style);
  }
}

// A folder stands for the result files and logs within it.
Strings input_files(const Strings& words) {
  Strings files;
  for (const std::string& word : words) {
    if (std::error_code ignored; !fs::is_directory(word, ignored)) {
      files.push_back(word);
      continue;
    }
    std::set<std::string> found;
    for (const fs::path& file : fs::recursive_directory_iterator(word, fs::directory_options::skip_permission_denied))
      if ((file.extension() == ".json" || file.extension() == ".log") && !file.filename().string().starts_with('.'))
        found.insert(file.string());
    if (found.empty()) throw BadInput("there are no .json or .log files in '" + word + "'");
    files.insert(files.end(), found.begin(), found.end());
  }
  return files;
}

int compare(const Arguments& arguments) {
  const Output output = choose_output(arguments, compare_formats);
  if (arguments.words.empty())
    throw BadInput("name a result file or a litmus7 log; `fenceline run -o mine.json` makes one");
  std::vector<record::Results> files;
  const Strings inputs = input_files(arguments.words);
  if (output.path) refuse_to_overwrite_an_input(*output.path, inputs);
  for (const std::string& path : inputs) files.push_back(record::read_results(read_file(path), path));
  record::Comparison comparison =
      record::compare_results(files, files.size() == 1 || arguments.has("published") ? record::published_results()
                                                                                     : std::vector<record::Results>{});
  experiment::add_predictions(comparison);
  for (const record::ComparedMachine& machine : comparison.machines)
    for (const record::Shortfall& shortfall : machine.shortfalls)
      print_warning(machine.label + ": " + report::shortfall_words(shortfall));
  deliver(output, render(comparison, output));
  return 0;
}

}  // namespace

Command compare_command() {
  return {"compare",
          "FILE...",
          "Set result files and litmus7 logs side by side. A FILE may be a folder of them. A single file is set beside "
          "published results from ARM "
          "machines.",
          "fenceline compare laptop.json pi.json -o report.html",
          joined({{{"published", "", "add the published ARM results to several files too"}},
                  output_options(compare_formats)}),
          compare};
}

}  // namespace fenceline::app
