#include "experiment/selection/catalogue.hpp"

#include <algorithm>
#include <filesystem>

#include "base/support/resources.hpp"
#include "language/dialects/dialects.hpp"

namespace fenceline::experiment {

Resources catalogue_files();

const std::vector<CatalogueEntry>& catalogue() {
  static const std::vector<CatalogueEntry> entries = [] {
    std::vector<CatalogueEntry> found;
    for (const Resource& file : catalogue_files()) {
      const std::filesystem::path path(file.name);
      found.push_back({path.stem().string(), path.parent_path().string(), file.text});
    }
    std::sort(found.begin(), found.end(), [](const CatalogueEntry& a, const CatalogueEntry& b) {
      return std::tie(a.topic, a.name) < std::tie(b.topic, b.name);
    });
    return found;
  }();
  return entries;
}

language::Test load(const CatalogueEntry& entry) { return language::parse_litmus(entry.text, entry.name).test; }

Strings core_tests() { return {"SB", "MP", "peterson", "dekker"}; }

}  // namespace fenceline::experiment
