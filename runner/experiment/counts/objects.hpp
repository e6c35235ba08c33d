// A test of the library, whose state is a C++ object, on the engine.
#pragma once

#include <fenceline/fenceline.hpp>

#include "record/measured_run.hpp"

namespace fenceline::experiment {

struct OutcomeReader {
  std::function<bool(const Values&)> is_forbidden;  // it may outlive the call, with a thread that hangs
  std::string (*text_of)(const Values&) = nullptr;
};

struct ObjectRun {
  record::MeasuredRun run;
  std::map<Values, std::uint64_t> counts;
};

// Throws Timeout if a thread never returns.
ObjectRun run_on_objects(const detail::ErasedTest& test, const Options& options, detail::Traits traits,
                         const OutcomeReader& reader);

}  // namespace fenceline::experiment
