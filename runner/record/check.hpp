// What `check` found: one model's answer for one variant.
#pragma once

#include "record/record.hpp"

namespace fenceline::record {

struct CheckRecord {
  std::string test;
  std::string order;
  std::string fence;
  std::string condition;
  Prediction prediction;
  std::vector<Outcome> states;                 // the allowed ones; their counts are 1
  int row = 0;                                 // the same for all models' answers on one variant
  std::string fault;                           // what makes it undefined, if not a data race
  std::optional<StarvationAnswer> starvation;  // if it was asked for
  std::string model_meaning;
  std::uint64_t states_visited = 0;
  std::string file;  // unless it is from the catalogue
  std::string forbidden_name;
  std::string forbidden_outcome;
  bool is_leading = false;  // the model is of a real processor or language that the test is written for
};

}  // namespace fenceline::record
