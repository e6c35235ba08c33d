#include "app/web/http/http.hpp"

#include <fmt/format.h>

#include <random>

namespace fenceline::app {

HttpResponse plain(int status, std::string_view words) {
  return {status, "text/plain; charset=utf-8", fmt::format("{}\n", words)};
}

std::string type_of_file(std::string_view name) {
  if (name.ends_with(".js")) return "text/javascript; charset=utf-8";
  if (name.ends_with(".css")) return "text/css; charset=utf-8";
  return name.ends_with(".json") ? "application/json" : "text/html; charset=utf-8";
}

bool starts_with_secret(std::string_view text, std::string_view secret) {
  if (text.size() < secret.size()) return false;
  int difference = 0;
  for (std::size_t i = 0; i < secret.size(); ++i) difference |= text[i] ^ secret[i];
  return difference == 0;
}

std::string query_value(const HttpRequest& request, const std::string& name) {
  const auto found = request.query.find(name);
  return found == request.query.end() ? "" : found->second;
}

std::string random_code(int length) {
  constexpr std::string_view alphabet = "0123456789abcdefghjkmnpqrstvwxyz";
  std::random_device system_source("/dev/urandom");
  std::string code;
  while (std::ssize(code) < length) code += alphabet[system_source() % alphabet.size()];
  return code;
}

}  // namespace fenceline::app
