#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "experiment/selection/catalogue.hpp"
#include "record/survey.hpp"
#include "report/terminal/survey_table.hpp"

namespace fenceline::app {
namespace {

int list(const Arguments& /*arguments*/) {
  std::vector<report::TableRow> rows;
  std::string topic;
  for (const experiment::CatalogueEntry& entry : experiment::catalogue()) {
    if (entry.topic != topic) {
      if (!rows.empty()) rows.emplace_back();
      rows.push_back({{entry.topic, report::Tone::bold}});
    }
    topic = entry.topic;
    rows.push_back({{"  " + entry.name}, {summary_of(experiment::load(entry))}});
  }
  rows.emplace_back();
  rows.push_back({{std::string(record::survey_topic), report::Tone::bold}, {report::survey_summary}});
  print(report::lay_out_table(rows, stdout_style(), ""));
  return 0;
}

}  // namespace

Command list_command() {
  return {"list",           "", "List the catalogue's tests by topic. A topic's name stands for all its tests.",
          "fenceline list", {}, list};
}

}  // namespace fenceline::app
