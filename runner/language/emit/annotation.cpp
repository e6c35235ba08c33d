#include "language/emit/annotation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/support/lookup.hpp"
#include "language/emit/origin.hpp"

namespace fenceline::language {
namespace {

bool is_barrier(std::string_view line) {
  return contains(line, "fence") || contains(line, "dmb") || contains(line, "lock");
}
// Where the inside of an instruction's memory operand begins and ends; not for the stack.
std::optional<std::pair<std::size_t, std::size_t>> address_in(std::string_view line) {
  const std::size_t open = line.find_first_of("([");
  const std::size_t close = line.find_first_of(")]", open);
  if (close == std::string_view::npos || line.starts_with("  (") || line.starts_with("  lea") ||
      contains(line.substr(open, close - open), "sp"))
    return std::nullopt;
  return std::pair(open + 1, close);
}

void name_address(std::string& line, const Location& location) {
  const auto inside = address_in(line);
  if (!inside) return;
  const std::size_t displacement = line.find_last_of(" ,", inside->first - 1) + 1;
  line.replace(inside->first, inside->second - inside->first, location.name + (location.is_array ? "[...]" : ""));
  line.erase(displacement, inside->first - 1 - displacement);
}

std::string remark_on(Origin origin, std::string_view line, const Test& test) {
  constexpr std::array kinds{"", "load", "store", "read-modify-write", "fence"};
  const char* kind = kinds.at(static_cast<std::size_t>(origin.kind));
  if (origin.kind == Origin::Kind::fence ? !is_barrier(line)
                                         : origin.order <= Order::relaxed || (!address_in(line) && !is_barrier(line)))
    return "";
  if (test.dialect->is_close_to_the_machine && origin.kind == Origin::Kind::fence) return "the barrier";
  return fmt::format("the {} {}", name_of(origin.order), kind);
}

// Assembly runs as written, so its accesses come in the test's own order.
void name_assembly(Strings& lines, const Test& test, const Thread& thread) {
  std::vector<const Operand*> accesses;
  for (const Instruction& instruction : thread.code)
    if (const Operand* memory = memory_operand(instruction)) accesses.push_back(memory);
  if (std::ranges::count_if(lines, [](const std::string& line) { return address_in(line).has_value(); }) !=
      std::ssize(accesses))
    return;
  auto access = accesses.begin();
  for (std::string& line : lines) {
    if (!address_in(line)) continue;
    const Operand& memory = **access++;
    if (memory.targets.size() == 1 && !memory.offset_reg && !memory.may_be_null)
      name_address(line, test.locations[memory.targets[0]]);
  }
}

// Cuts the mark of its origin off the line.
Origin take_origin(std::string& line) {
  const std::size_t mark = std::min(line.rfind(" @"), line.size());
  const auto number = parse_unsigned(line.substr(std::min(mark + 2, line.size())));
  line.resize(mark);
  return Origin::of_line(static_cast<int>(number.value_or(0)));
}

void name_location(std::string& line, Origin origin, const Test& test) {
  if (origin.location >= 0 && origin.location < count_of(test.locations))
    name_address(line, test.locations[origin.location]);
}

}  // namespace

std::map<int, Strings> instructions_by_statement(std::string_view listing, const Test& test) {
  std::map<int, Strings> instructions;
  for (std::string& line : split_lines(listing)) {
    const Origin origin = take_origin(line);
    if (origin.kind == Origin::Kind::none || (!address_in(line) && !is_barrier(line))) continue;
    name_location(line, origin, test);
    // A compiler may copy a loop's first round.
    add_once(instructions[origin.statement], std::string(trim(line)));
  }
  return instructions;
}

std::string annotated_listing(std::string_view listing, const Test& test, const Thread& thread) {
  Strings lines = split_lines(listing);
  if (test.dialect->is_assembly()) name_assembly(lines, test, thread);
  std::string text;
  for (std::string& line : lines) {
    const Origin origin = take_origin(line);
    const std::string remark = remark_on(origin, line, test);
    name_location(line, origin, test);
    text += remark.empty() ? line + "\n" : fmt::format("{:<39} <- {}\n", line, remark);
  }
  return text;
}

}  // namespace fenceline::language
