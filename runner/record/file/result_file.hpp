// Result files and litmus7 logs.
#pragma once

#include "base/support/growing_file.hpp"
#include "record/record.hpp"

namespace fenceline::record {

constexpr int result_format_version = 1;

std::string write_results(const Results& results);

// The file of a run that is still going. It says that it is incomplete.
class Checkpoint {
 public:
  explicit Checkpoint(const fs::path& path);
  // The runs that it had before must still stand first. Throws BadInput if the file cannot be written.
  void save(const Results& so_far);

 private:
  GrowingFile file_;
  std::size_t runs_added_ = 0;
};

// Tells the two kinds apart by content, in any encoding, with any noise around them. Throws BadInput with
// the file's name and the cause.
Results read_results(std::string_view bytes, const std::string& file);

// `name` stands in for the machine if the log does not name its processor.
Results read_litmus7_log(std::string_view text, const std::string& name);

// Other people's measurements, built in from results/published/.
std::vector<Results> published_results();

}  // namespace fenceline::record
