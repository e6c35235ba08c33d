// Reads and writes any struct that has a `fields` function. One list serves both ways, so the two cannot drift.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/support/errors.hpp"
#include "record/record.hpp"

namespace fenceline::record {

using Json = nlohmann::ordered_json;

enum class Presence : std::uint8_t { required, always, when_set };

template <class Record, class Plain>
concept Is = std::is_same_v<std::remove_const_t<Record>, Plain>;

namespace codec {

template <class T>
concept Optional = requires(T value) {
  value.has_value();
};
template <class T>
concept Scalar = std::is_arithmetic_v<T> || std::is_same_v<T, std::string>;
template <class T>
concept Array = requires {
  std::tuple_size<T>::value;
};
template <class T>
concept List = !Scalar<T> && requires(T value) {
  value.emplace_back();
};

template <class T>
bool is_set(const T& value) {
  if constexpr (Optional<T>)
    return value.has_value();
  else if constexpr (std::is_same_v<T, bool>)
    return value;
  else if constexpr (std::is_same_v<T, int>)
    return value >= 0;
  else if constexpr (requires { value.empty(); })
    return !value.empty();
  else
    return true;
}

template <class T>
Json write(const T& value) {
  if constexpr (Scalar<T>) {
    return value;
  } else if constexpr (std::is_same_v<T, Verdict>) {
    return verdict_names.at(static_cast<std::size_t>(value));
  } else if constexpr (std::is_enum_v<T>) {
    return static_cast<int>(value);
  } else if constexpr (Optional<T>) {
    return value ? write(*value) : Json();
  } else if constexpr (List<T> || Array<T>) {
    Json list = Json::array();
    for (const auto& item : value) list.push_back(write(item));
    return list;
  } else {
    Json object;
    const auto field = [&](const char* name, const auto& member, Presence presence) {
      if (presence != Presence::when_set || is_set(member)) object[name] = write(member);
    };
    fields(value, field);
    return object;
  }
}

// Thrown where a value is wrong; each level on the way out puts its name in front.
struct BadField {
  std::string path;
  std::string problem;
};

inline void expect(bool fine, const char* kind) {
  if (!fine) throw BadField{"", fmt::format("should be {}", kind)};
}

template <class Read>
void read_within(const std::string& name, Read read) {
  try {
    read();
  } catch (BadField& bad) {
    bad.path.insert(0, name);
    throw;
  }
}

template <class T>
void read(const Json& json, T& value) {
  if constexpr (Scalar<T>) {
    if constexpr (std::is_same_v<T, std::string>)
      expect(json.is_string(), "text");
    else if constexpr (std::is_same_v<T, bool>)
      expect(json.is_boolean(), "true or false");
    else if constexpr (std::is_same_v<T, std::uint64_t>)
      expect(json.is_number_unsigned(), "a count");
    else
      expect(std::is_integral_v<T> ? json.is_number_integer() : json.is_number(), "a number");
    value = json.get<T>();
  } else if constexpr (std::is_same_v<T, Verdict>) {
    expect(json.is_string(), "text");
    const auto found = std::find(verdict_names.begin(), verdict_names.end(), json.get<std::string>());
    expect(found != verdict_names.end(), "one of the six verdicts");
    value = static_cast<Verdict>(found - verdict_names.begin());
  } else if constexpr (std::is_enum_v<T>) {
    expect(json.is_number_unsigned(), "a number");
    value = static_cast<T>(json.get<int>());
  } else if constexpr (Optional<T>) {
    read(json, value.emplace());
  } else if constexpr (List<T>) {
    expect(json.is_array(), "a list");
    for (const Json& item : json)
      read_within(fmt::format("[{}]", value.size()), [&] { read(item, value.emplace_back()); });
  } else if constexpr (Array<T>) {
    expect(json.is_array() && json.size() == value.size(), "a full list");
    for (std::size_t i = 0; i < value.size(); ++i) read(json[i], value[i]);
  } else {
    expect(json.is_object(), "an object");
    const auto field = [&](const char* name, auto& member, Presence presence) {
      const auto found = json.find(name);
      if (found != json.end() && !found->is_null())
        return read_within(std::string(".") + name, [&] { read(*found, member); });
      if (presence == Presence::required) throw BadField{std::string(".") + name, "is missing"};
    };
    fields(value, field);
  }
}

}  // namespace codec

template <class T>
Json to_json_value(const T& value) {
  return codec::write(value);
}

// Unknown fields are ignored. Throws BadInput, naming the field, if one is missing or of the wrong type.
template <class T>
T from_json_value(const Json& json) {
  T value;
  try {
    codec::read(json, value);
  } catch (const codec::BadField& bad) {
    throw BadInput(fmt::format("the {} {}", bad.path.empty() ? "whole" : "field " + bad.path.substr(1), bad.problem));
  }
  return value;
}

// Bytes that are not UTF-8, as in a Latin-1 path, are replaced and do not stop the output.
std::string json_text(const Json& value, int indent = 2);

// Throws BadInput with the cause.
Json parse_json(std::string_view text);

}  // namespace fenceline::record
