#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "experiment/catalogue.hpp"

namespace fenceline {
namespace {

int list(const Arguments& /*arguments*/) {
  std::vector<TableRow> rows;
  std::string topic;
  for (const CatalogueEntry& entry : catalogue()) {
    if (entry.topic != topic) {
      if (!rows.empty()) rows.emplace_back();
      rows.push_back({{entry.topic, Tone::bold}});
    }
    topic = entry.topic;
    rows.push_back({{"  " + entry.name}, {summary_of(load(entry))}});
  }
  print(lay_out_table(rows, stdout_style(), ""));
  return 0;
}

}  // namespace

Command list_command() {
  return {"list",           "", "List the catalogue's tests by topic. A topic's name stands for all its tests.",
          "fenceline list", {}, list};
}

}  // namespace fenceline
