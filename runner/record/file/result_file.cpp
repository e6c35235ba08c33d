#include "record/file/result_file.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "base/support/encoding.hpp"
#include "base/support/errors.hpp"
#include "base/support/resources.hpp"
#include "record/file/json_fields.hpp"

namespace fenceline::record {

Resources published_files();

namespace {

constexpr std::string_view format_name = "fenceline-results";
constexpr int deepest_nesting = 64;

// From the first '{' that starts a line to the '}' that matches it. Counting brackets first also keeps a file that is
// nested without end away from the recursive parts of the JSON library.
std::string_view json_part(std::string_view text) {
  if (!trim(text).starts_with('{')) text.remove_prefix(std::min(text.find("\n{"), text.size()));
  int depth = 0;
  bool in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (in_string) {
      at += c == '\\';
      in_string = c != '"';
    } else if (c == '"') {
      in_string = true;
    } else if ((c == '{' || c == '[') && ++depth > deepest_nesting) {
      throw OverLimit("it is nested too deeply to be a result file");
    } else if ((c == '}' || c == ']') && --depth == 0) {
      if (contains(text.substr(at), format_name))
        throw BadInput("it holds more than one result file; give each its own");
      return text.substr(0, at + 1);
    }
  }
  throw BadInput("the file is truncated: its JSON never closes");
}

void check_counts(const RunRecord& run) {
  std::uint64_t total = 0;
  std::uint64_t forbidden = 0;
  for (const Outcome& outcome : run.outcomes) {
    total = add_counts(total, outcome.count);
    forbidden += outcome.forbidden ? outcome.count : 0;
  }
  const std::string title = variant_title(run.test, run.order, run.fence);
  if (total != run.iterations)
    throw BadInput(
        fmt::format("the counts of {} add up to {}, not to its {} iterations", title, total, run.iterations));
  if (forbidden != run.forbidden)
    throw BadInput(fmt::format("the forbidden counts of {} add up to {}, not to its total of {}", title, forbidden,
                               run.forbidden));
  if (!paused_counts_fit(run)) throw BadInput(fmt::format("the paused counts of {} do not fit its totals", title));
  if (run.reached_outcomes > run.allowed_outcomes)
    throw BadInput(fmt::format("{} reached more outcomes than are allowed", title));
}

// All but the runs.
Json heading_of(const Results& results, bool interrupted) {
  Json heading{
      {"format", format_name}, {"version", result_format_version}, {"machine", to_json_value(results.machine)}};
  if (interrupted) heading["interrupted"] = true;
  if (results.shard) heading["shard"] = to_json_value(*results.shard);
  if (results.asked) heading["asked"] = to_json_value(*results.asked);
  return heading;
}

Results read_json(std::string_view text) {
  Json file = parse_json(json_part(text));
  if (!file.contains("format") || file["format"] != format_name)
    throw BadInput(fmt::format("it is JSON, but its \"format\" is not \"{}\"", format_name));
  const Json& version = file["version"];
  if (!version.is_number_unsigned() || version == 0)
    throw BadInput("its \"version\" is missing or is not a whole number from 1");
  if (version > result_format_version)
    throw BadInput(fmt::format(
        "it has format version {}, which is newer than the version {} that this fenceline reads; upgrade fenceline",
        version.get<std::uint64_t>(), result_format_version));
  Results results = from_json_value<Results>(file);
  for (const RunRecord& run : results.runs) check_counts(run);
  if (results.shard && !results.shard->is_valid())
    throw BadInput(fmt::format("there is no shard {} of {}", results.shard->number, results.shard->of));
  return results;
}

}  // namespace

template Json to_json_value(const SavedRun&);
template Json to_json_value(const MachineRecord&);
template Json to_json_value(const Explanation&);
template Json to_json_value(const Prediction&);

std::string write_results(const Results& results) {
  Json file = heading_of(results, results.interrupted);
  Json& runs = file["runs"] = Json::array();
  for (const SavedRun& run : results.runs) runs.push_back(to_json_value(run));
  return json_text(file);
}

Checkpoint::Checkpoint(const fs::path& path) : file_(path) { file_.add("{\"runs\": ["); }

// The runs come first, since the rest can still change.
void Checkpoint::save(const Results& so_far) {
  for (; runs_added_ < so_far.runs.size(); ++runs_added_)
    file_.add((runs_added_ == 0 ? "" : ",") + json_text(to_json_value(so_far.runs[runs_added_]), -1));
  file_.save("]," + json_text(heading_of(so_far, true)).substr(1));
}

Results read_results(std::string_view bytes, const std::string& file) {
  const std::string text = decode_text(bytes);
  try {
    if (trim(text).empty()) throw BadInput("the file is empty");
    const bool is_log = !trim(text).starts_with('{') ? !contains(text, format_name) : contains(text, "\nHistogram (");
    return is_log ? read_litmus7_log(text, decode_text(std::filesystem::path(file).stem().string())) : read_json(text);
  } catch (const Error& error) {
    throw BadInput({file}, error.what());
  }
}

std::vector<Results> published_results() {
  std::vector<Results> results;
  for (const Resource& file : published_files()) results.push_back(read_results(file.text, std::string(file.name)));
  return results;
}

}  // namespace fenceline::record
