#include "experiment/selection/selection.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/machine/processor.hpp"
#include "base/support/encoding.hpp"
#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "base/support/lookup.hpp"
#include "experiment/selection/catalogue.hpp"
#include "language/dialects/dialects.hpp"
#include "language/syntax/limits.hpp"
#include "language/syntax/parse.hpp"
#include "language/syntax/print.hpp"
#include "record/record.hpp"

namespace fenceline::experiment {
namespace {

class Selector {
 public:
  explicit Selector(const Messages& messages) : messages_(messages) {}

  std::vector<TestSource> take() { return std::move(tests_); }

  const Strings& indexes() const { return indexes_; }

  void add_word(const std::string& word) {
    if (contains(word, "/") || word == "-") return add_path(word);
    const std::size_t before = tests_.size();
    for (const CatalogueEntry& entry : catalogue())
      if (lower_case(word) == lower_case(entry.name) || lower_case(word) == entry.topic) tests_.push_back({&entry});
    if (lower_case(word) == record::survey_topic) add_survey();
    std::error_code ignored;
    if (tests_.size() > before) {
      if (fs::exists(word, ignored))
        messages_.warn(fmt::format("'{0}' means the catalogue's; for the one in this folder, write ./{0}", word));
      return;
    }
    if (fs::exists(word, ignored) || contains(word, ".") || word.starts_with('@')) return add_path(word);
    Strings known;
    for (const CatalogueEntry& entry : catalogue()) known.push_back(entry.name);
    for (const CatalogueEntry& entry : catalogue()) add_once(known, entry.topic);
    known.emplace_back(record::survey_topic);
    const std::string spoken = replace_all(replace_all(lower_case(word), "-", " "), "_", " ") + ":";
    for (const CatalogueEntry& entry : catalogue())
      if (lower_case(language::summary_of(load(entry))).starts_with(spoken))
        throw BadInput(did_you_mean("test", word, entry.name));
    throw BadInput(unknown_word("test", word, known));
  }

 private:
  void add_survey() {
    for (const record::SurveyedPair& pair : record::surveyed_pairs) {
      const CatalogueEntry* entry = find_named(catalogue(), pair.test);
      if (load(*entry).dialect->runs_on(native_architecture)) tests_.push_back({.entry = entry, .surveyed = &pair});
    }
  }

  void add_path(const fs::path& path) {
    try {
      std::error_code ignored;
      // Asking the system about each of a thousand files would take a tenth of the time to check them.
      if (path.extension() != ".litmus" && fs::is_directory(path, ignored)) {
        add_folder(path);
      } else if (path.filename().string().starts_with('@')) {
        add_index(path);
      } else {
        tests_.push_back({.path = path.string()});
      }
    } catch (const std::runtime_error& error) {
      // std::filesystem throws its own.
      messages_.error(error.what());
    }
  }

  void add_folder(const fs::path& folder) {
    Strings files;
    for (const fs::directory_entry& entry :
         fs::recursive_directory_iterator(folder, fs::directory_options::skip_permission_denied)) {
      // macOS leaves "._name" beside a file on foreign disks.
      const std::string name = lower_case(entry.path().filename().string());
      if (name.ends_with(".litmus") && !name.starts_with('.') && !entry.is_directory())
        files.push_back(entry.path().string());
    }
    if (files.empty()) throw BadInput(fmt::format("there are no .litmus files in '{}'", folder.string()));
    std::sort(files.begin(), files.end());
    for (const std::string& file : files) add_path(file);
  }

  // As in litmus7: a path on each line, from the index's own folder; '#' starts a comment line.
  void add_index(const fs::path& index) {
    const std::string text = decode_text(read_file(index, 64));
    const fs::path identity = fs::weakly_canonical(index);
    if (has(open_indexes_, identity)) throw BadInput(fmt::format("the index '{}' includes itself", index.string()));
    open_indexes_.push_back(identity);
    indexes_.push_back(index.string());
    bool lists_any = false;
    for (const std::string& raw : split_lines(text)) {
      const std::string_view line = trim(raw);
      if (line.empty() || line.starts_with('#') || line.starts_with('%')) continue;
      lists_any = true;
      add_path(index.parent_path() / line);
    }
    open_indexes_.pop_back();
    if (!lists_any && open_indexes_.empty())
      throw BadInput(fmt::format("the index '{}' lists no files", index.string()));
  }

  const Messages& messages_;
  std::vector<TestSource> tests_;
  std::vector<fs::path> open_indexes_;
  Strings indexes_;
};

template <class Choice, std::size_t size>
std::vector<Choice> parse_list(const std::optional<std::string>& text, std::string_view what,
                               const std::array<std::string_view, size>& names, std::size_t usual = size) {
  std::vector<Choice> choices;
  if (!text) return choices;
  Strings known(names.begin(), names.end());
  known.emplace_back("all");
  for (const std::string& item : split(*text, ',')) {
    const std::string word = lower_case(trim(item));
    if (!has(known, word)) throw BadInput(unknown_word(what, item, known));
    for (std::size_t i = 0; i < size; ++i)
      if (word == names[i] || (word == "all" && i > 0 && i < usual)) add_once(choices, static_cast<Choice>(i));
  }
  return choices;
}

// A catalogue test's file has the fences that make it right, and its rewrites take them out. The x86 tests are lessons
// as they stand.
VariantLists usual_variants(const SelectedTest& selected) {
  using language::FenceChoice;
  using language::OrderChoice;
  if (selected.surveyed)
    return parse_variant_lists(std::string(selected.surveyed->order), std::string(selected.surveyed->fence));
  if (!selected.entry || !selected.test.dialect->is_portable())
    return {{OrderChoice::as_written}, {FenceChoice::as_written}};
  return {{OrderChoice::relaxed, OrderChoice::acq_rel, OrderChoice::seq_cst},
          {FenceChoice::none, FenceChoice::acq_rel, FenceChoice::seq_cst}};
}

}  // namespace

std::vector<SelectedTest> read_tests(std::span<const TestSource> sources, const Messages& messages) {
  std::vector<SelectedTest> tests;
  for (const TestSource& source : sources) {
    if (source.entry) {
      tests.push_back({load(*source.entry), source.entry, source.surveyed});
      continue;
    }
    try {
      language::Parsed parsed =
          language::parse_litmus(read_file(source.path, language::limits::file_megabytes), source.path);
      for (const std::string& warning : parsed.warnings) messages.warn(warning);
      tests.push_back({.test = std::move(parsed.test), .file = source.path});
    } catch (const Error& error) {
      if (std::error_code ignored; fs::is_directory(source.path, ignored)) {
        std::ranges::move(select_tests({source.path + "/"}, messages), std::back_inserter(tests));
      } else if (is_program_source(source.path) && contains(error.what(), "whole program")) {
        messages.error(fmt::format(
            "'{0}' is a whole program, which this command does not take; try `fenceline check {0}`", source.path));
      } else {
        messages.error(error.what());
      }
    }
  }
  return tests;
}

std::vector<SelectedTest> select_tests(const Strings& words, const Messages& messages) {
  return read_tests(find_tests(words, messages), messages);
}

Strings files_behind(const Strings& words) {
  Strings files = words;
  const Messages quiet;
  Selector selector(quiet);
  for (const std::string& word : words)
    if (std::error_code ignored; fs::exists(word, ignored)) selector.add_word(word);
  for (const TestSource& source : selector.take()) files.push_back(source.path);
  files.insert(files.end(), selector.indexes().begin(), selector.indexes().end());
  return files;
}

std::vector<TestSource> find_tests(const Strings& words, const Messages& messages) {
  Selector selector(messages);
  for (const std::string& word : words) selector.add_word(word);
  return selector.take();
}

VariantLists parse_variant_lists(const std::optional<std::string>& orders, const std::optional<std::string>& fences) {
  return {
      parse_list<language::OrderChoice>(orders, "order", language::order_choice_names),
      parse_list<language::FenceChoice>(fences, "fence", language::fence_choice_names, language::usual_fence_choices)};
}

Job make_job(const language::Test& written, language::Variant variant) {
  return {written, variant, language::rewrite(written, variant)};
}

std::string title_of(const Job& job) {
  return record::variant_title(job.test.name, language::name_of(job.variant.order),
                               language::name_of(job.variant.fence));
}

std::string variant_words(const Job& job) {
  return record::variant_words(language::name_of(job.variant.order), language::name_of(job.variant.fence));
}

std::string source_of(const Job& job) { return language::print_litmus(job.test); }
std::string summary_of(const Job& job) { return language::summary_of(job.test); }
std::string forbidden_text(const Job& job) { return language::forbidden_text(job.test); }

record::Introduction introduction_of(const Job& job) { return {job.test.title, job.test.question, job.test.brief}; }

Job with_printed_lines(Job job) {
  job.test = language::with_printed_lines(std::move(job.test));
  return job;
}

std::optional<Job> fully_fenced(const Job& job) {
  if (!has_fence(job.written) || job.test.dialect->is_close_to_the_machine) return std::nullopt;
  return make_job(job.written, {job.variant.order, language::FenceChoice::seq_cst});
}

Strings order_names() { return {language::order_choice_names.begin(), language::order_choice_names.end()}; }
Strings fence_names() {
  return {language::fence_choice_names.begin(), language::fence_choice_names.begin() + language::usual_fence_choices};
}

std::vector<Job> make_jobs(const std::vector<SelectedTest>& tests, const VariantLists& lists,
                           const Messages& messages) {
  std::vector<Job> jobs;
  jobs.reserve(tests.size());
  for (const SelectedTest& selected : tests) {
    const VariantLists defaults = usual_variants(selected);
    if (!selected.entry && !selected.test.dialect->is_assembly() && !language::has_fence(selected.test) &&
        std::ranges::any_of(lists.fences,
                            [](language::FenceChoice fence) { return fence > language::FenceChoice::none; }))
      messages.warn(fmt::format("{} has no fence for --fence to set; `fenceline fix` adds the ones that it needs",
                                selected.test.name));
    try {
      for (const language::OrderChoice order : lists.orders.empty() ? defaults.orders : lists.orders)
        for (const language::FenceChoice fence : lists.fences.empty() ? defaults.fences : lists.fences) {
          Job& job = jobs.emplace_back(make_job(selected.test, {order, fence}));
          job.is_survey = selected.surveyed != nullptr;
          job.file = selected.file;
        }
    } catch (const Error& error) {
      messages.error(error.what());
    }
  }
  return jobs;
}

Job select_one(const Strings& words, const VariantLists& lists, const Messages& messages) {
  std::optional<std::string> first_error;
  const Messages until_an_error{[&](const std::string& warning) {
                                  if (!first_error) messages.warn(warning);
                                },
                                [&](const std::string& error) { first_error = first_error.value_or(error); }};
  if (words.empty()) throw BadInput("name a test or a .litmus file; `fenceline list` shows the catalogue");
  const std::vector<SelectedTest> tests = select_tests(words, until_an_error);
  if (first_error) throw BadInput(*first_error);
  if (tests.size() != 1)
    throw BadInput(fmt::format("this command takes one test, and '{}' names {}", join(words, " "), tests.size()));
  return one_variant(tests[0], lists);
}

Job one_variant(const SelectedTest& selected, const VariantLists& lists) {
  if (lists.orders.size() > 1 || lists.fences.size() > 1)
    throw BadInput("this command takes one --order and one --fence");
  VariantLists usual = usual_variants(selected);
  // Such a test is about where its fence stands.
  if (selected.entry && contains(selected.entry->name, "fence")) usual.fences = {language::FenceChoice::as_written};
  Job job = make_job(selected.test, {(lists.orders.empty() ? usual : lists).orders[0],
                                     (lists.fences.empty() ? usual : lists).fences[0]});
  // Nobody sees a catalogue test's file.
  if (selected.entry) job.test = language::with_printed_lines(std::move(job.test));
  job.file = selected.file;
  job.is_lock = selected.entry && selected.entry->topic == "locks" && !selected.entry->name.ends_with("-twice");
  return job;
}

}  // namespace fenceline::experiment
