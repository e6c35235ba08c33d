// The record's fields under their names in a file. One list serves reading and writing, so the two cannot drift.
#pragma once

#include <nlohmann/json.hpp>
#include <stdexcept>

#include "results/record.hpp"

namespace fenceline {

using Json = nlohmann::ordered_json;

Json to_json_value(const MachineRecord& machine);
Json to_json_value(const RunRecord& run);
Json to_json_value(const Prediction& prediction);
// Bytes that are not UTF-8, as in a Latin-1 path, are replaced and do not stop the output.
std::string json_text(const Json& value, int indent = 2);

// Unknown fields are ignored. Throws std::runtime_error, naming the field, if one is missing or of the wrong type.
Results results_from(const Json& file);

}  // namespace fenceline
