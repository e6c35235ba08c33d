// Linked in place of transport.cpp where its libraries are missing, so that `serve --export` still works.
#include "app/web/transport/transport.hpp"
#include "base/machine/parts.hpp"

namespace fenceline::app {

std::unique_ptr<HttpServer> open_server(const HttpOptions& /*options*/) { throw_lacking(server_part); }
std::vector<std::string> qr_code(const std::string& /*text*/) { throw_lacking(server_part); }

}  // namespace fenceline::app
