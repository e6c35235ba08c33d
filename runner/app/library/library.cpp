// The compiled half of include/fenceline/fenceline.hpp.
#include <fenceline/fenceline.hpp>

#include "app/library/options.hpp"
#include "experiment/counts/engine_record.hpp"
#include "experiment/counts/objects.hpp"
#include "report/phrases/wording.hpp"
#include "report/terminal/library_text.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::detail {

Histogram run_test(const ErasedTest& test, const Options& options, Traits traits) {
  check_options(test, options);
  const auto is_listed = [options](const Values& values) { return is_forbidden(options, values); };
  auto [run, counts] = experiment::run_on_objects(test, options, traits, {is_listed, values_text});
  run.test = "your test";
  run.forbidden_outcome = forbidden_words(options);
  Histogram histogram = histogram_for(options);
  histogram.iterations = run.iterations;
  histogram.overlapped = run.overlapped;
  histogram.seconds = run.seconds;
  histogram.forbidden_count = run.forbidden;
  histogram.cautions = report::library_cautions(run, test.threads.size(), traits.is_optimised);
  histogram.text =
      report::machine_words(experiment::this_machine()) + "\n" + report::run_detail(report::saved(run), {});
  histogram.counts = std::move(counts);
  return histogram;
}

}  // namespace fenceline::detail
