#include "report/phrases/test_words.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"

namespace fenceline::report {
namespace {

struct KnownModel {
  std::string_view name;
  std::string_view title;
  std::string_view scope;
};

constexpr std::array<KnownModel, 7> known_models{{{"sc", "sc", "with the threads just taking turns"},
                                                  {"tso", "x86", "on x86"},
                                                  {"armv8", "ARM", "on ARM"},
                                                  {"armv8-rcpc", "newer ARM", "on newer ARM"},
                                                  {"rvwmo", "RISC-V", "on RISC-V"},
                                                  {"c++", "C++", "in C++"},
                                                  {"lkmm", "Linux", "in the Linux kernel's model"}}};

// "0:r0" or "[x]", with any brackets of the condition before it.
std::string observed_words(std::string_view side) {
  const std::size_t start = std::min(side.find_first_not_of('('), side.size());
  std::string name(side.substr(start));
  if (const std::size_t end = name.rfind(']'); name.starts_with('[') && end != std::string::npos)
    name.erase(end, 1).erase(0, 1);
  if (contains(name, ":")) name = "P" + replace_all(name, ":", "'s ");
  return std::string(side.substr(0, start)) + name;
}

std::string term_words(std::string_view term) {
  const std::size_t equals = term.find('=');
  if (equals == std::string_view::npos) return std::string(term);
  return observed_words(term.substr(0, equals)) + " = " + observed_words(term.substr(equals + 1));
}

}  // namespace

std::string state_words(std::string_view state) {
  Strings terms = split_words(replace_all(std::string(state), ";", " "));
  for (std::string& term : terms) term = term_words(term);
  return contains(state, ";") ? join_in_words(terms) : join(terms, " ");
}

std::string possibility_words(std::string_view name, std::string_view state) {
  return name.empty() ? "it can end with " + state_words(state) : fmt::format("it can happen that {}", name);
}

std::string title_words(const RunRecord& run) {
  return run.introduction.title.empty() ? run.test : fmt::format("{} ({})", run.introduction.title, run.test);
}

std::string question_words(const RunRecord& run) {
  if (!run.introduction.question.empty()) return run.introduction.question;
  if (run.forbidden_outcome == "nothing" || run.forbidden_outcome.empty()) return "how can it end?";
  return "can it" +
         possibility_words(run.forbidden_name, run.forbidden_outcome).substr(std::string_view("it can").size()) + "?";
}

std::string model_title(std::string_view model) {
  const KnownModel* known = find_named(known_models, model);
  return std::string(known ? known->title : model);
}

std::string model_scope(std::string_view model) {
  const KnownModel* known = find_named(known_models, model);
  return known ? std::string(known->scope) : fmt::format("under {}", model);
}

}  // namespace fenceline::report
