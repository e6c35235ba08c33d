// A run that goes on in short slices, while its test is changed between them.
#pragma once

#include "experiment/run/experiment.hpp"
#include "experiment/run/prices.hpp"
#include "experiment/run/recording.hpp"

namespace fenceline::experiment {

class LiveRun {
 public:
  explicit LiveRun(const RunRequest& request);

  // Compiles the job and starts its counts anew. The models get only a moment, so that the first counts come soon.
  // Throws what loading a kernel throws.
  void begin(const Job& job);
  // Adds a slice to the counts. After the first, the models finish what that moment left open.
  void run_slice();

  const record::MeasuredRun& total() const { return total_; }
  const record::MachineRecord& machine() const { return machine_; }
  const Strings& listings() const { return loaded_.listings; }
  // Null if that architecture's model does not take the test.
  const record::Prediction* prediction_for(std::string_view architecture) const;

 private:
  void ask_models(double seconds);

  const RunRequest& request_;
  Topology topology_ = load_topology();
  record::MachineRecord machine_;
  KernelLoader loader_;
  PriceList prices_;
  Job job_;
  LoadedKernel loaded_;
  Forecast forecast_;
  std::vector<record::Prediction> on_processors_;
  Placement placement_;
  int slices_ = 0;
  record::MeasuredRun total_;
  // What last broke any variant of this test. A fenced one faces it too.
  std::vector<hardware::Setting> fruitful_;
};

}  // namespace fenceline::experiment
