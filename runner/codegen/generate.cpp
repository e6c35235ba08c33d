#include "codegen/generate.hpp"

#include <fmt/format.h>

#include "codegen/origin.hpp"
#include "support/lookup.hpp"
#include "support/resources.hpp"
#include "support/text.hpp"

namespace fenceline {

Resources kernel_prelude_files();

namespace {

std::optional<int> initial_target(const Program& program, const Register& reg) {
  const std::optional<int> location = location_of(reg.initial);
  return location < count_of(program.locations) ? location : std::nullopt;
}

std::vector<bool> locations_in_reach(const Program& program, const Thread& thread) {
  std::vector<bool> reached;
  for (const LocationUse& use : location_use(program, thread)) reached.push_back(use.read || use.written);
  for (int i = 0; i < count_of(reached); ++i)
    if (program.locations[i].escapes || program.locations[i].is_hidden) reached[i] = true;
  for (const Register& reg : thread.registers)
    if (const auto location = initial_target(program, reg)) reached[*location] = true;
  for (const Instruction& instruction : thread.code)
    for (const Operand& operand : instruction.operands)
      if (operand.location >= 0) reached[operand.location] = true;
  return reached;
}

std::string declarations(const Program& program, const Thread& thread) {
  std::string text;
  const std::vector<bool> reached = locations_in_reach(program, thread);
  for (int i = 0; i < count_of(program.locations); ++i) {
    if (!reached[i]) continue;
    const bool is_volatile =
        std::ranges::any_of(thread.parameters, [&](const Parameter& p) { return p.location == i && p.is_volatile; });
    text += fmt::format("auto* const l{} = reinterpret_cast<{}{}*>(instance + {} * cell_gap);\n", i,
                        is_volatile ? "volatile " : "", cpp_type(program.locations[i].type), first_cell(program, i));
  }
  for (int i = 0; i < count_of(thread.registers); ++i) {
    const Register& reg = thread.registers[i];
    const IntType type = program.dialect->is_assembly() ? long_type : reg.type;
    const std::optional<int> target = initial_target(program, reg);
    const std::string initial =
        target ? fmt::format("reinterpret_cast<long long>(l{}) + {}", *target, offset_of(reg.initial))
               : cpp_constant(reg.initial, type);
    text += fmt::format("{} r{} = {};\n", cpp_type(type), i, initial);
  }
  return text;
}

std::string results(const Program& program, int thread) {
  std::string text;
  int column = 0;
  for (const Observed& observed : program.observed)
    if (observed.thread == thread)
      text += fmt::format("put(frame, small, {}, i, static_cast<{}>(r{}));\n", column++,
                          cpp_type(type_of(program, observed)), observed.index);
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

ThreadSource generate_thread(const Program& program, int thread) {
  const Thread& source = program.threads[thread];
  const std::string body = program.dialect->emit(program, source) + line_directive(Origin::harness_line);
  const std::string definition = fmt::format(
      "(const Frame* frame, unsigned first, unsigned end) {{\n"
      "const unsigned long cell_gap = frame->cell_gap, instance_gap = frame->instance_gap;\n"
      "unsigned char* const small = frame->small;\n"
      "char* instance = frame->memory + first * instance_gap;\n"
      "for (unsigned long i = first; i != end; ++i, instance += instance_gap) {{\n"
      "{}EDGE(\"begins\");\n{{\n{}}}\ngive_up:\nEDGE(\"ends\");\n{}}}\n}}\n",
      declarations(program, source), body, results(program, thread));
  const std::string symbol = "fenceline_" + fingerprint(definition);
  return {symbol, fmt::format("{}extern \"C\" void {}{}", line_directive(Origin::harness_line), symbol, definition)};
}

std::vector<ThreadSource> generate_threads(const Program& program) {
  std::vector<ThreadSource> threads;
  threads.reserve(program.threads.size());
  for (int thread = 0; thread < count_of(program.threads); ++thread)
    threads.push_back(generate_thread(program, thread));
  return threads;
}

std::string generate_file(const std::vector<ThreadSource>& threads) {
  std::string text;
  for (const Resource& file : kernel_prelude_files()) text += file.text;
  for (const ThreadSource& thread : threads) text += thread.text;
  return text;
}

}  // namespace fenceline
