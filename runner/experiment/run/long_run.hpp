// Splitting a run into shards, and taking up one that was stopped.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "experiment/selection/selection.hpp"
#include "record/record.hpp"

namespace fenceline::experiment {

// "K/N". Throws BadInput for anything else.
record::Shard parse_shard(std::string_view text);
// The jobs of this shard, in their old order. Which they are depends neither on that order nor on where the files lie.
// Fills in the shard's selection.
std::vector<Job> share_of(std::vector<Job> jobs, record::Shard& shard);

// Each throws BadInput, naming the difference, unless the runs in `earlier` could be this run's.
void require_same_machine(const record::Results& earlier, const record::Results& now);
void require_same_options(const record::Results& earlier, const record::Asked& now);
void require_same_tests(const record::Results& earlier, const std::vector<Job>& jobs);

// Hands out each finished run once, since a selection may hold the same test twice.
class HeldRuns {
 public:
  explicit HeldRuns(const std::vector<record::SavedRun>& runs);
  bool take(const Job& job, const std::string& placement);

 private:
  using Key = std::tuple<std::string, std::string, std::string, std::string, std::string>;
  std::map<Key, int> counts_;
};

}  // namespace fenceline::experiment
