// From the words on a command line to tests and their variants.
#pragma once

#include <functional>
#include <span>

#include "base/support/text.hpp"
#include "experiment/selection/catalogue.hpp"
#include "language/ir/variant.hpp"
#include "record/record.hpp"
#include "record/survey.hpp"

namespace fenceline::experiment {

// Messages for the user that do not stop the command. After an error, it should end with status 2.
struct Messages {
  std::function<void(const std::string&)> warn = [](const std::string&) {};
  std::function<void(const std::string&)> error = [](const std::string&) {};
};

struct SelectedTest {
  language::Test test;
  const CatalogueEntry* entry = nullptr;  // if it is the catalogue's
  const record::SurveyedPair* surveyed = nullptr;
  std::string file;  // otherwise
};

// A test that has not been read yet.
struct TestSource {
  const CatalogueEntry* entry = nullptr;
  std::string path;  // unless it is the catalogue's
  const record::SurveyedPair* surveyed = nullptr;
};

// Takes catalogue names and topics, files, folders and @index files. A word that names nothing throws
// BadInput.
std::vector<TestSource> find_tests(const Strings& words, const Messages& messages);
// Every file that the words could make a command read, indexes included.
Strings files_behind(const Strings& words);
// A file that cannot be read is reported and skipped.
std::vector<SelectedTest> read_tests(std::span<const TestSource> sources, const Messages& messages);
std::vector<SelectedTest> select_tests(const Strings& words, const Messages& messages);

// Empty lists stand for the defaults.
struct VariantLists {
  std::vector<language::OrderChoice> orders;
  std::vector<language::FenceChoice> fences;
};

VariantLists parse_variant_lists(const std::optional<std::string>& orders, const std::optional<std::string>& fences);

struct Job {
  language::Test written;  // before the rewrite
  language::Variant variant;
  language::Test test;
  bool is_survey = false;
  bool is_lock = false;  // of the catalogue's, whose threads may come back for more
  std::string file;      // unless it is the catalogue's
};

Job make_job(const language::Test& written, language::Variant variant);
std::string title_of(const Job& job);
std::string variant_words(const Job& job);  // "relaxed, no fence"
std::string source_of(const Job& job);      // as a .litmus file
std::string summary_of(const Job& job);
std::string forbidden_text(const Job& job);
record::Introduction introduction_of(const Job& job);
// With its lines numbered as in its source, and not as in its file.
Job with_printed_lines(Job job);
// The same test with every fence that it was written with, if it has some and can have them at full strength.
std::optional<Job> fully_fenced(const Job& job);
// The names of the usual rewrites, in the order of their enumerators.
Strings order_names();
Strings fence_names();
// Every chosen variant of every test, orders before fences.
std::vector<Job> make_jobs(const std::vector<SelectedTest>& tests, const VariantLists& lists, const Messages& messages);
// Throws BadInput if the lists name more than one.
Job one_variant(const SelectedTest& selected, const VariantLists& lists);
// For commands that work on one variant of one test. Throws BadInput if the words name more, or a bad file.
Job select_one(const Strings& words, const VariantLists& lists, const Messages& messages);

}  // namespace fenceline::experiment
