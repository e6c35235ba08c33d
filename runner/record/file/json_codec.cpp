// The JSON library's parser and printer take seconds to compile, so only this file has them.
#include "record/file/json_codec.hpp"

namespace fenceline::record {

std::string json_text(const Json& value, int indent) {
  return value.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json parse_json(std::string_view text) {
  try {
    return Json::parse(text);
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    throw BadInput(fmt::format("it is not valid JSON: {}", message.substr(message.find(']') + 2, 200)));
  }
}

}  // namespace fenceline::record
