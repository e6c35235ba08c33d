// A run's typed parts in words: what its count means, and how it was provoked.
#pragma once

#include <map>

#include "record/measured_run.hpp"
#include "report/phrases/vocabulary.hpp"

namespace fenceline::report {

std::string verdict_words(Verdict verdict);  // "can fail elsewhere"
// For the pages, by the names that a file has.
std::map<std::string, std::string> verdict_words_by_name();
// For a prediction that has no answer: "no failure within 8 retries; not a proof".
std::string doubt_words(const Prediction& prediction);
// Who makes the promise that a model stands for: "C++", or "the kernel's model".
std::string language_words(std::string_view model);
// Why a zero is worth something: the overlap, and the twin.
std::string evidence_words(const RunRecord& run);
// Who may be at fault when a model is violated: "the browser, the processor or fenceline".
std::string suspects_words(Judgement::Layer layer);
std::string caution_words(const Caution& caution);

std::string meaning_of(const Judgement& judgement);
std::string setting_words(const BestSetting& setting);
Strings cautions_of(const MachineRecord& machine);

}  // namespace fenceline::report
