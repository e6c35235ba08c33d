#include "language/emit/generate.hpp"

#include <fmt/format.h>

#include <cstddef>

#include "base/abi/kernel_abi.hpp"
#include "base/support/lookup.hpp"
#include "base/support/resources.hpp"
#include "base/support/text.hpp"
#include "language/emit/origin.hpp"
#include "language/ir/pause_points.hpp"

namespace fenceline::language {

Resources kernel_prelude_files();

namespace {

std::optional<int> initial_target(const Test& test, const Register& reg) {
  const std::optional<int> location = location_of(reg.initial);
  return location < count_of(test.locations) ? location : std::nullopt;
}

std::vector<bool> locations_in_reach(const Test& test, const Thread& thread) {
  std::vector<bool> reached;
  for (const LocationUse& use : location_use(test, thread)) reached.push_back(use.read || use.written);
  for (int i = 0; i < count_of(reached); ++i)
    if (test.locations[i].escapes || test.locations[i].is_hidden) reached[i] = true;
  for (const Register& reg : thread.registers)
    if (const auto location = initial_target(test, reg)) reached[*location] = true;
  for (const Instruction& instruction : thread.code)
    for (const Operand& operand : instruction.operands)
      if (operand.location >= 0) reached[operand.location] = true;
  return reached;
}

std::string declarations(const Test& test, const Thread& thread) {
  std::string text;
  if (!pause_points_of(thread).empty()) text = "PauseTable* const pauses = frame->pauses;\nunsigned long scratch;\n";
  const std::vector<bool> reached = locations_in_reach(test, thread);
  for (int i = 0; i < count_of(test.locations); ++i) {
    if (!reached[i]) continue;
    const bool is_volatile =
        std::ranges::any_of(thread.parameters, [&](const Parameter& p) { return p.location == i && p.is_volatile; });
    text += fmt::format("auto* const l{} = reinterpret_cast<{}{}*>(instance + {} * cell_gap);\n", i,
                        is_volatile ? "volatile " : "", cpp_type(test.locations[i].type),
                        int{first_cell(test, LocationId(i))});
  }
  for (int i = 0; i < count_of(thread.registers); ++i) {
    const Register& reg = thread.registers[i];
    const IntType type = test.dialect->is_assembly() ? long_type : reg.type;
    const std::optional<int> target = initial_target(test, reg);
    const std::string initial =
        target ? fmt::format("reinterpret_cast<long long>(l{}) + {}", *target, offset_of(reg.initial))
               : cpp_constant(reg.initial, type);
    text += fmt::format("{} r{} = {};\n", cpp_type(type), i, initial);
  }
  return text;
}

std::string results(const Test& test, int thread) {
  std::string text;
  int column = 0;
  for (const Observed& observed : test.observed)
    if (observed.thread == thread)
      text += fmt::format("put(frame, small, {}, i, static_cast<{}>(r{}));\n", column++,
                          cpp_type(type_of(test, observed)), observed.index);
  return text;
}

}  // namespace

std::string cpp_type(IntType type) {
  const std::string sign = type.is_signed ? "signed" : "unsigned";
  switch (type.bits) {
    case 1: return "bool";
    case 8: return sign + " char";
    case 16: return sign + " short";
    case 32: return sign + " int";
    default: return sign + " long long";
  }
}

std::string cpp_constant(Value value, IntType type) {
  return fmt::format("static_cast<{}>({}ULL)", cpp_type(type), static_cast<std::uint64_t>(value));
}

abi::ThreadSource generate_thread(const Test& test, int thread) {
  const Thread& source = test.threads[thread];
  const std::string body = test.dialect->emit(test, source) + line_directive(abi::harness_line);
  const std::string definition = fmt::format(
      "(const Frame* frame, unsigned first, unsigned end) {{\n"
      "const unsigned long cell_gap = frame->cell_gap, instance_gap = frame->instance_gap;\n"
      "unsigned char* const small = frame->small;\n"
      "char* instance = frame->memory + first * instance_gap;\n"
      "for (unsigned long i = first; i != end; ++i, instance += instance_gap) {{\n"
      "{}EDGE(\"begins\");\n{{\n{}}}\ngive_up:\nEDGE(\"ends\");\n{}}}\n}}\n",
      declarations(test, source), body, results(test, thread));
  const std::string symbol = "fenceline_" + fingerprint(definition);
  return {symbol, fmt::format("{}extern \"C\" void {}{}", line_directive(abi::harness_line), symbol, definition),
          !pause_points_of(source).empty()};
}

std::vector<abi::ThreadSource> generate_threads(const Test& test) {
  std::vector<abi::ThreadSource> threads;
  threads.reserve(test.threads.size());
  for (int thread = 0; thread < count_of(test.threads); ++thread) threads.push_back(generate_thread(test, thread));
  return threads;
}

Test paused_form(const Test& test) { return with_pause_points(test, abi::most_pause_points); }

std::string pause_text(int point, bool holds) {
  const std::size_t steps = offsetof(abi::PauseTable, at) + point * sizeof(abi::PauseTable::at[0]);
  const std::string pause = fmt::format("PAUSE_TEXT({})", steps);
  return holds ? fmt::format("{} HOLD_TEXT({})", pause, steps + sizeof(unsigned)) : pause;
}

std::string kernel_prelude() {
  std::string text;
  for (const Resource& file : kernel_prelude_files()) text += file.text;

  return text;
}

}  // namespace fenceline::language
