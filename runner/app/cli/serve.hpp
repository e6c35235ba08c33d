// `serve` is a program of its own, so that a first build can leave it out. It shares this room's main() and options.
#pragma once

#include "app/cli/arguments.hpp"

namespace fenceline::app {

constexpr const char* default_results_folder = "fenceline-results";

// app/web/command does the work. In the main program, serve_elsewhere.cpp hands over to that.
int serve(const Arguments& arguments);

}  // namespace fenceline::app
