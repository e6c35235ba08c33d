// The two servers are a program of their own, so that a first build can leave them out.
// It shares this room's main() and options.
#pragma once

#include "app/cli/arguments.hpp"
#include "experiment/selection.hpp"

namespace fenceline::app {

constexpr const char* default_results_folder = "fenceline-results";

// app/web/command does the work. In the main program, serve_elsewhere.cpp hands over to that.
int serve(const Arguments& arguments);
int demo_on_the_web(const Arguments& arguments);

// Of --port; 0 if there is none.
int port_of(const Arguments& arguments);
// What `demo` teaches, on a terminal or on the page.
std::vector<experiment::Job> lessons_for(const Arguments& arguments, const experiment::Messages& messages);

}  // namespace fenceline::app
