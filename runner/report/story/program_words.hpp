// What simulating a program found, in words.
#pragma once

#include "record/program_check.hpp"
#include "record/repair_record.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

// Why simulation has no answer, and what it could not see.
std::string stop_words(const ProgramCheck& check);
Strings cautions_of(const ProgramCheck& check);
// What simulation found, and how much it tried.
std::string program_check_words(const ProgramCheck& check);
// "line 14: make the store to tail release".
std::string change_words(const Change& change, std::string_view main_file);
std::string program_repair_words(const ProgramCheck& before, const RepairRecord& repair);

}  // namespace fenceline::report
