// A model's answers.
#pragma once

#include <optional>
#include <string>

namespace fenceline::record {

// What one model says of the forbidden outcome.
struct Prediction {
  std::string model;
  std::optional<bool> allowed;  // empty if it was not found, but the search met a bound or a limit
  bool deadlock = false;
  bool undefined = false;
  std::string bound;  // "8 retries"
  std::string limit;
};

struct StarvationAnswer {
  std::optional<bool> starves;
  std::string doubt;  // why there is no answer
};

}  // namespace fenceline::record
