#include "app/cli/serve.hpp"

#include <fmt/format.h>

#include "app/cli/commands.hpp"
#include "app/cli/shared_options.hpp"
#include "base/support/errors.hpp"

namespace fenceline::app {

int port_of(const Arguments& arguments) {
  const std::string text = arguments.get("port").value_or("0");
  const auto port = parse_unsigned(text);
  if (!port || *port > UINT16_MAX) throw BadInput(fmt::format("'{}' is not a port from 0 to 65535", text));
  return static_cast<int>(*port);
}

Command serve_command() {
  return {
      "serve",
      "[TEST...]",
      "Run tests in the browsers of a whole room, with a live board. It measures this machine for a few seconds, then "
      "prints the address to join. Phones bring real ARM processors.",
      "fenceline serve --listen 0.0.0.0 -o monday",
      joined({{{"listen", "ADDRESS", "serve HTTPS here, not HTTP on loopback; 0.0.0.0 stands for all"},
               {"port", "N", "0, the default, takes the folder's last one, or any that is free"},
               {"cert", "FILE", "a certificate in PEM, in place of one made at the start"},
               {"key", "FILE", "and its key"},
               {"output,o", "FOLDER", fmt::format("save a file for each device here ({})", default_results_folder)},
               {"export", "FOLDER", "write the page as a static site, and serve nothing"}},
              variant_options(),
              budget_options()}),
      serve};
}

}  // namespace fenceline::app
