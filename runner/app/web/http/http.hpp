// What both servers need: the transport, secrets, and simple answers.
#pragma once

#include <string>

#include "app/web/transport/transport.hpp"

namespace fenceline::app {

// Letters and digits that nobody can guess, and that cannot be mistaken for each other; five bits each.
std::string random_code(int length);
// In a time that tells nothing of where the two differ.
bool starts_with_secret(std::string_view text, std::string_view secret);

HttpResponse plain(int status, std::string_view words);
std::string type_of_file(std::string_view name);
std::string query_value(const HttpRequest& request, const std::string& name);

}  // namespace fenceline::app
