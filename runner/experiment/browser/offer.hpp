// The variants that a page offers, and the verdict on what a device counted.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "experiment/run/experiment.hpp"
#include "experiment/run/recording.hpp"
#include "experiment/selection/selection.hpp"
#include "record/record.hpp"

namespace fenceline::experiment {

// As a page names them, and as the models do.
struct BrowserArchitecture {
  std::string_view name;
  std::string_view model;
};
constexpr std::array<BrowserArchitecture, 2> browser_architectures{{{"x86_64", "tso"}, {"aarch64", "armv8"}}};

struct OfferedVariant {
  Job job;
  record::RunRecord record;  // with no counts
  std::string module;
  std::array<Forecast, browser_architectures.size()> forecasts;
};

struct LeftOut {
  std::string title;
  std::string reason;
};

struct Offer {
  bool with_pauses = true;
  std::vector<OfferedVariant> variants;
  std::vector<LeftOut> left_out;
  std::optional<std::uint64_t> iterations;  // for each variant, in place of the seconds
  double seconds = 0;
};

// Throws BadInput if a browser can run none of the jobs.
Offer make_offer(const std::vector<Job>& jobs, const RunRequest& request);

// A whole record, from the counts in `counted` and nothing else of it. Throws BadInput if they are not counts
// of this variant.
record::MeasuredRun judged_run(const OfferedVariant& variant, std::size_t architecture,
                               const record::RunRecord& counted);
// The same for a device's file, which keeps only its names. The caller sets machine.device.
record::Measurements judged_results(const Offer& offer, const record::Results& uploaded);

}  // namespace fenceline::experiment
