// The tests that answer "what does this machine reorder?", each in the variant that leaves one pair of accesses free.
#pragma once

#include <array>

#include "record/record.hpp"

namespace fenceline::record {

constexpr std::string_view survey_topic = "reorderings";

struct SurveyedPair {
  enum class Kind : std::uint8_t { store_load, store_store, load_load, load_store, streaming, fenced_streaming };

  Kind kind;
  std::string_view test;
  std::string_view order = as_written_name;
  std::string_view fence = as_written_name;

  bool is_x86s_own() const { return kind >= Kind::streaming; }
};

constexpr std::array<SurveyedPair, 6> surveyed_pairs{{{SurveyedPair::Kind::store_load, "SB", "relaxed", "none"},
                                                      {SurveyedPair::Kind::store_store, "MP+po+fence"},
                                                      {SurveyedPair::Kind::load_load, "MP+fence+po"},
                                                      {SurveyedPair::Kind::load_store, "LB", "relaxed", "none"},
                                                      {SurveyedPair::Kind::streaming, "MP+stream"},
                                                      {SurveyedPair::Kind::fenced_streaming, "MP+stream+sfence"}}};

}  // namespace fenceline::record
