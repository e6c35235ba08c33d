#include "experiment/catalogue.hpp"

#include <algorithm>
#include <filesystem>

#include "dialects/dialects.hpp"
#include "support/resources.hpp"

namespace fenceline {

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

Program load(const CatalogueEntry& entry) { return parse_litmus(entry.text, entry.name).program; }

Strings core_tests() { return {"SB", "MP", "peterson", "dekker"}; }

}  // namespace fenceline
