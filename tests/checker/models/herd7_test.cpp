// The models against herd7's recorded answers. HERD7_ANSWERS may name a folder of more, from oracle/record_herd7.cpp.
#include <fmt/format.h>

#include <cstdlib>

#include "checker/models/models.hpp"
#include "harness.hpp"
#include "oracle/generator.hpp"

namespace fenceline {
namespace {

struct RecordedAnswer {
  std::string test;
  std::string model;
  bool is_undefined = false;
  std::set<std::string> states;
};

std::vector<RecordedAnswer> recorded_answers(std::string_view dialect) {
  const char* folder = std::getenv("HERD7_ANSWERS");
  std::vector<RecordedAnswer> answers;
  std::string test;
  bool is_in_test = true;
  for (const std::string& line :
       split_lines(read_file(fmt::format("{}/{}.txt", folder ? folder : PROJECT "/tests/data/herd7", dialect)))) {
    if (line == "===") {
      test.clear();
      is_in_test = true;
    } else if (line.starts_with("--- ")) {
      answers.push_back({test, split_words(line).at(1), line.ends_with(" undefined")});
      is_in_test = false;
    } else if (is_in_test) {
      test += line + "\n";
    } else {
      answers.back().states.insert(line);
    }
  }
  return answers;
}

class Herd7 : public testing::TestWithParam<std::string_view> {};

TEST_P(Herd7, AllowsTheSameStates) {
  const std::vector<RecordedAnswer> answers = recorded_answers(GetParam());
  ASSERT_GE(answers.size(), 80U);
  for (const RecordedAnswer& answer : answers) {
    const language::Test test = parsed(answer.test);
    const Exploration found = explore(test, model_named(answer.model));
    std::set<std::string> states;
    for (const State& state : found.states)
      if (holds(test.filter, state)) states.insert(state_text(test, state));
    EXPECT_TRUE(found.is_proof()) << answer.test;
    EXPECT_EQ(states, answer.states) << answer.model << "\n" << answer.test;
    EXPECT_EQ(found.undefined(), answer.is_undefined) << answer.model << "\n" << answer.test;
  }
}

// Tests on which every model agrees would pass whatever the axioms said.
TEST_P(Herd7, SomeRecordedTestsShowReordering) {
  const auto shows_reordering = [](const RecordedAnswer& answer) {
    return answer.states.size() > explore(parsed(answer.test), sequential_consistency()).states.size();
  };
  EXPECT_GE(std::ranges::count_if(recorded_answers(GetParam()), shows_reordering), 3);
}

INSTANTIATE_TEST_SUITE_P(Dialects, Herd7, testing::ValuesIn(generated_dialects),
                         [](const auto& instance) { return std::string(instance.param); });

}  // namespace
}  // namespace fenceline
