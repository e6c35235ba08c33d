// The models' answers as a table, for a terminal and for Markdown.
#pragma once

#include "record/check.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

// By default there are only the real processors and the language, under their everyday names.
struct CheckView {
  bool shows_every_model = false;
  bool names_models = false;  // as --model does
};

struct AnswerTable {
  std::string question;
  std::size_t label_columns = 0;
  std::vector<Strings> rows;  // the first has the headings
  Strings notes;
};

// One for the forbidden outcome, and one for starvation if that was asked.
std::vector<AnswerTable> answer_tables(const std::vector<CheckRecord>& checks, CheckView view);
// For the formats that have no place for it: where a search was cut short.
Strings limit_warnings(const std::vector<CheckRecord>& checks);

}  // namespace fenceline::report
