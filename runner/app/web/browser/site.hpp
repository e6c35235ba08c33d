// The page that runs tests in a browser, as files. The scripts themselves are in site/.
#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "experiment/browser/offer.hpp"

namespace fenceline::app {

using SiteFiles = std::map<std::string, std::string>;  // by name

// With `uploads`, the page sends its result to the server that it came from.
SiteFiles site_files(const experiment::Offer& offer, bool uploads);
// Throws BadInput rather than replace somebody else's files.
void export_site(const experiment::Offer& offer, const std::filesystem::path& folder);
// What keeps the report up to date on a projector.
std::string_view board_script();

}  // namespace fenceline::app
