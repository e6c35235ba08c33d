// The one narrator. It words a checker's witness and a simulated trace alike.
#pragma once

#include "report/story/failure_words.hpp"

namespace fenceline::report {

// The conclusion has a line for each paragraph.
Explanation narrate(const Finding& finding);

}  // namespace fenceline::report
