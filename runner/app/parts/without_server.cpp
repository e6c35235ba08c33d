// Linked in place of app/web/command.
#include "app/cli/serve.hpp"
#include "base/machine/parts.hpp"

namespace fenceline::app {

int serve(const Arguments& arguments) { hand_over(server_part, "serve", arguments.as_typed); }
int demo_on_the_web(const Arguments& arguments) { hand_over(server_part, "demo", arguments.as_typed); }

}  // namespace fenceline::app
