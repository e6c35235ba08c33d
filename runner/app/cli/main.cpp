#include "app/cli/dispatch.hpp"

int main(int argc, char** argv) { return fenceline::app::run_command_line(argc, argv); }
