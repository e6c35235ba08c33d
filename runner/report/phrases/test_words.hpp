// A test, its states and the models, as somebody who has read no manual would say them.
#pragma once

#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

// "P0's r0 = 0 and x = 1", for a state or a condition.
std::string state_words(std::string_view state);
// "it can happen that both threads read 0", or "it can end with x = 1" where the outcome has no name.
std::string possibility_words(std::string_view name, std::string_view state);
// "Store buffering (SB)", or just the name.
std::string title_words(const RunRecord& run);
std::string question_words(const RunRecord& run);  // "can both threads read 0?"

std::string model_title(std::string_view model);  // "x86" or "C++"; a teaching model has only its name
std::string model_scope(std::string_view model);  // "on x86", "in C++" or "under pso"

}  // namespace fenceline::report
