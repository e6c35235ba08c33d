#include "results/json_fields.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fenceline {
namespace {

enum Presence : std::uint8_t { required, always, when_set };

template <class Record, class Plain>
concept Is = std::is_same_v<std::remove_const_t<Record>, Plain>;

void fields(Is<Outcome> auto& r, auto& field) {
  field("state", r.state, required);
  field("count", r.count, required);
  field("forbidden", r.forbidden, required);
  field("impossible", r.impossible, when_set);
}

void fields(Is<Prediction> auto& r, auto& field) {
  field("model", r.model, required);
  field("allowed", r.allowed, always);
  field("deadlock", r.deadlock, always);
  field("undefined", r.undefined, always);
  field("bound", r.bound, when_set);
  field("limit", r.limit, when_set);
}

void fields(Is<Twin> auto& r, auto& field) {
  field("order", r.order, required);
  field("fence", r.fence, required);
  field("iterations", r.iterations, required);
  field("forbidden", r.forbidden, required);
  field("faced", r.faced, required);
}

void fields(Is<ExplanationStep> auto& r, auto& field) {
  field("thread", r.thread, required);
  field("line", r.line, always);
  field("source", r.source, when_set);
  field("effect", r.effect, always);
  field("stores", r.stores, when_set);
  field("reads_from", r.reads_from, when_set);
  field("reordered", r.reordered, when_set);
}

void fields(Is<Explanation> auto& r, auto& field) {
  field("model", r.model, required);
  field("headline", r.headline, always);
  field("stores", r.stores, always);
  field("steps", r.steps, always);
  field("reasons", r.reasons, when_set);
  field("conclusion", r.conclusion, always);
}

void fields(Is<RunRecord> auto& r, auto& field) {
  field("test", r.test, required);
  field("order", r.order, required);
  field("fence", r.fence, required);
  field("dialect", r.dialect, when_set);
  field("program", r.program, when_set);
  field("condition", r.condition, when_set);
  field("forbidden_outcome", r.forbidden_outcome, when_set);
  field("placement", r.placement, when_set);
  field("cpus", r.cpus, always);
  field("copies", r.copies, always);
  field("pinned", r.pinned, always);
  field("time_sliced", r.time_sliced, always);
  field("iterations", r.iterations, required);
  field("seconds", r.seconds, always);
  field("forbidden", r.forbidden, required);
  field("stuck", r.stuck, always);
  field("overlapped", r.overlapped, always);
  field("cost_ns", r.cost_ns, always);
  field("verdict", r.verdict, when_set);
  field("undefined", r.undefined, always);
  field("meaning", r.meaning, when_set);
  field("model", r.model, when_set);
  field("acquire_instruction", r.acquire_instruction, when_set);
  field("predictions", r.predictions, when_set);
  field("twin", r.twin, when_set);
  field("best_setting", r.best_setting, when_set);
  field("outcomes", r.outcomes, required);
  field("source", r.source, when_set);
  field("machine_code", r.machine_code, when_set);
  field("explanation", r.explanation, when_set);
}

void fields(Is<MachineRecord> auto& r, auto& field) {
  field("arch", r.arch, required);
  field("cpu", r.cpu, required);
  field("name", r.name, when_set);
  field("emulated", r.emulated, required);
  field("emulator", r.emulator, when_set);
  field("kernel", r.kernel, when_set);
  field("compiler", r.compiler, when_set);
  field("flags", r.flags, when_set);
  field("harness", r.harness, when_set);
  field("credit", r.credit, when_set);
  field("cautions", r.cautions, when_set);
}

void fields(Is<Results> auto& r, auto& field) {
  field("machine", r.machine, required);
  field("interrupted", r.interrupted, when_set);
  field("runs", r.runs, required);
}

template <class T>
concept Optional = requires(T value) {
  value.has_value();
};
template <class T>
concept Scalar = std::is_arithmetic_v<T> || std::is_same_v<T, std::string>;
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
  } else if constexpr (Optional<T>) {
    return value ? write(*value) : Json();
  } else if constexpr (List<T>) {
    Json list = Json::array();
    for (const auto& item : value) list.push_back(write(item));
    return list;
  } else {
    Json object;
    const auto field = [&](const char* name, const auto& member, Presence presence) {
      if (presence != when_set || is_set(member)) object[name] = write(member);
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

void expect(bool fine, const char* kind) {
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
  } else if constexpr (Optional<T>) {
    read(json, value.emplace());
  } else if constexpr (List<T>) {
    expect(json.is_array(), "a list");
    for (const Json& item : json)
      read_within(fmt::format("[{}]", value.size()), [&] { read(item, value.emplace_back()); });
  } else {
    expect(json.is_object(), "an object");
    const auto field = [&](const char* name, auto& member, Presence presence) {
      const auto found = json.find(name);
      if (found != json.end() && !found->is_null())
        return read_within(std::string(".") + name, [&] { read(*found, member); });
      if (presence == required) throw BadField{std::string(".") + name, "is missing"};
    };
    fields(value, field);
  }
}

}  // namespace

Json to_json_value(const MachineRecord& machine) { return write(machine); }
Json to_json_value(const RunRecord& run) { return write(run); }
Json to_json_value(const Prediction& prediction) { return write(prediction); }

std::string json_text(const Json& value, int indent) {
  return value.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

Results results_from(const Json& file) {
  Results results;
  try {
    read(file, results);
  } catch (const BadField& bad) {
    throw std::runtime_error(fmt::format("the field {} {}", bad.path.substr(1), bad.problem));
  }
  return results;
}

}  // namespace fenceline
