// The commands that serve pages.
#pragma once

#include "app/cli/arguments.hpp"
#include "experiment/selection/selection.hpp"

namespace fenceline::app {

constexpr const char* default_results_folder = "fenceline-results";

// These are in app/web/command. A program without that room hands the command over; see app/parts.
int serve(const Arguments& arguments);
int demo_on_the_web(const Arguments& arguments);

// Of --port; 0 if there is none.
int port_of(const Arguments& arguments);
// What `demo` teaches, on a terminal or on the page.
std::vector<experiment::Job> lessons_for(const Arguments& arguments, const experiment::Messages& messages);

}  // namespace fenceline::app
