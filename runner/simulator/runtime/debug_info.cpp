#include "simulator/runtime/debug_info.hpp"

#include <dwarf.h>
#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>

namespace fenceline::simulator {
namespace {

// Only what is in the files themselves: looking elsewhere could ask a server.
int no_separate_file(Dwfl_Module* /*module*/, void** /*data*/, const char* /*name*/, Dwarf_Addr /*base*/,
                     const char* /*file*/, const char* /*link*/, GElf_Word /*checksum*/, char** /*found*/) {
  return -1;
}

const Dwfl_Callbacks callbacks{dwfl_linux_proc_find_elf, no_separate_file};

std::vector<Dwarf_Die> children_of(Dwarf_Die parent) {
  std::vector<Dwarf_Die> children;
  Dwarf_Die child;
  for (int status = dwarf_child(&parent, &child); status == 0; status = dwarf_siblingof(&child, &child))
    children.push_back(child);
  return children;
}

std::optional<Dwarf_Word> number_of(Dwarf_Die die, unsigned name) {
  Dwarf_Attribute attribute;
  Dwarf_Word number = 0;
  if (dwarf_formudata(dwarf_attr_integrate(&die, name, &attribute), &number) != 0) return std::nullopt;
  return number;
}

// Anything longer than one operation comes of optimisation, and is left unnamed.
std::optional<Dwarf_Op> operation_in(Dwarf_Die die, unsigned name) {
  Dwarf_Attribute attribute;
  Dwarf_Op* operations = nullptr;
  std::size_t count = 0;
  if (dwarf_getlocation(dwarf_attr(&die, name, &attribute), &operations, &count) != 0 || count != 1)
    return std::nullopt;
  return *operations;
}

std::optional<Dwarf_Die> type_of(Dwarf_Die die) {
  Dwarf_Attribute attribute;
  Dwarf_Die type;
  if (!dwarf_formref_die(dwarf_attr_integrate(&die, DW_AT_type, &attribute), &type) ||
      dwarf_peel_type(&type, &type) < 0)
    return std::nullopt;
  return type;
}

std::size_t size_of(std::optional<Dwarf_Die> type) {
  Dwarf_Word size = 0;
  return type && dwarf_aggregate_size(&*type, &size) == 0 ? size : 0;
}

std::string name_in(Dwarf_Die die) {
  const char* name = dwarf_diename(&die);
  return name ? name : "";
}

// The way from an object to a part of it. The standard library's own members, which begin with '_', are left out.
std::string path_within(Dwarf_Die type, std::size_t offset, std::size_t size) {
  if (dwarf_tag(&type) == DW_TAG_array_type) {
    const auto element = type_of(type);
    const std::size_t each = size_of(element);
    if (!element || each == 0 || size > each) return "";
    return fmt::format("[{}]{}", offset / each, path_within(*element, offset % each, size));
  }
  for (Dwarf_Die member : children_of(type)) {
    const auto first = number_of(member, DW_AT_data_member_location);
    const auto inner = type_of(member);
    if (!first || !inner || offset < *first || offset + size > *first + size_of(inner)) continue;
    const std::string name = name_in(member);
    const bool is_hidden = name.empty() || name.starts_with("_M_") || name.starts_with("__");
    return (is_hidden ? "" : "." + name) + path_within(*inner, offset - *first, size);
  }
  return "";
}

std::optional<Address> register_value(const Frame& frame, int number) {
  if (number == frame_register) return frame.frame_pointer;
  return number == stack_register ? std::optional(frame.stack_pointer) : std::nullopt;
}

// Such as "Queue::push", with no arguments of either kind.
std::string function_name(Dwarf_Die function) {
  Dwarf_Attribute attribute;
  const char* symbol = dwarf_formstring(dwarf_attr_integrate(&function, DW_AT_linkage_name, &attribute));
  const std::string spelled = symbol ? demangled(symbol) : "";
  std::string own = name_in(function);
  if (!symbol || spelled == symbol || own.starts_with("operator")) return own;
  std::string name;
  int depth = 0;
  for (const char* at = spelled.c_str(); *at != '\0' && (depth > 0 || *at != '('); ++at) {
    depth += *at == '<' ? 1 : 0;
    // What stands before a space is the type of the result.
    if (depth == 0) name += *at;
    if (depth == 0 && *at == ' ') name.clear();
    depth -= *at == '>' ? 1 : 0;
  }
  return name.empty() ? own : name;
}

std::string full_path(Dwarf_Die unit, const char* file) {
  Dwarf_Attribute attribute;
  const char* folder = dwarf_formstring(dwarf_attr(&unit, DW_AT_comp_dir, &attribute));
  return (std::filesystem::path(folder ? folder : "") / (file ? file : "")).lexically_normal().string();
}

}  // namespace

DebugInfo::DebugInfo() : session_(dwfl_begin(&callbacks), dwfl_end) {
  dwfl_linux_proc_report(session_.get(), getpid());
  dwfl_report_end(session_.get(), nullptr, nullptr);
  const Dwfl_Module* own = dwfl_addrmodule(session_.get(), address_of(&callbacks));
  Dwarf_Addr bias = 0;
  for (Dwarf_Die* unit = nullptr; (unit = dwfl_nextcu(session_.get(), unit, &bias));)
    if (dwfl_cumodule(unit) != own) index(*unit, bias);
}

void DebugInfo::index(Dwarf_Die parent, Address bias) {
  for (Dwarf_Die die : children_of(parent)) {
    if (dwarf_tag(&die) == DW_TAG_subprogram &&
        (dwarf_hasattr(&die, DW_AT_low_pc) || dwarf_hasattr(&die, DW_AT_ranges)))
      functions_.push_back({die, bias});
    if (dwarf_tag(&die) == DW_TAG_variable)
      if (const auto place = operation_in(die, DW_AT_location); place && place->atom == DW_OP_addr)
        globals_.push_back({die, place->number + bias});
    index(die, bias);
  }
}

std::vector<DebugInfo::Placed> DebugInfo::scopes_at(Address code) {
  const auto holds_code = [&](Placed scope) { return dwarf_haspc(&scope.die, code - scope.first) > 0; };
  const auto function = std::ranges::find_if(functions_, holds_code);
  if (function == functions_.end()) return {};
  std::vector<Placed> scopes{*function};
  for (std::size_t i = 0; i < scopes.size(); ++i)
    for (const Dwarf_Die& child : children_of(scopes[i].die))
      if (i + 1 == scopes.size() && holds_code({child, function->first})) scopes.push_back({child, function->first});
  return scopes;
}

std::vector<SourceLine> DebugInfo::lines_at(Address code) {
  std::vector<Placed> scopes = scopes_at(code);
  Dwarf_Die unit;
  if (scopes.empty() || !dwarf_diecu(&scopes[0].die, &unit, nullptr, nullptr)) return {};
  Dwarf_Line* row = dwarf_getsrc_die(&unit, code - scopes[0].first);
  Dwarf_Files* files = nullptr;
  if (!row || dwarf_getsrcfiles(&unit, &files, nullptr) != 0) return {};
  std::vector<SourceLine> lines{{full_path(unit, dwarf_linesrc(row, nullptr, nullptr))}};
  dwarf_lineno(row, &lines[0].line);
  dwarf_linecol(row, &lines[0].column);
  for (auto scope = scopes.rbegin(); scope != scopes.rend(); ++scope) {
    if (dwarf_tag(&scope->die) != DW_TAG_lexical_block) lines.back().function = function_name(scope->die);
    if (const auto file = number_of(scope->die, DW_AT_call_file))
      lines.push_back({full_path(unit, dwarf_filesrc(files, *file, nullptr, nullptr)),
                       static_cast<int>(number_of(scope->die, DW_AT_call_line).value_or(0)), "",
                       static_cast<int>(number_of(scope->die, DW_AT_call_column).value_or(0))});
  }
  return lines;
}

std::vector<DebugInfo::Placed> DebugInfo::locals_of(const Frame& frame) {
  const std::vector<Placed> scopes = scopes_at(frame.code);
  const auto rule = scopes.empty() ? std::nullopt : operation_in(scopes[0].die, DW_AT_frame_base);
  if (!rule) return {};
  const auto base = rule->atom == DW_OP_call_frame_cfa ? frame.top : register_value(frame, rule->atom - DW_OP_reg0);
  std::vector<Placed> locals;
  for (const Placed& scope : scopes) {
    for (const Dwarf_Die& die : children_of(scope.die)) {
      const auto place = operation_in(die, DW_AT_location);
      if (!place) continue;
      if (const auto from = place->atom == DW_OP_fbreg ? base : register_value(frame, place->atom - DW_OP_breg0))
        locals.push_back({die, *from + place->number});
    }
  }
  return locals;
}

std::string DebugInfo::name_of(Address address, std::size_t size, const std::optional<Frame>& home) {
  for (const Placed& variable : home ? locals_of(*home) : globals_) {
    const auto type = type_of(variable.die);
    if (type && address - variable.first < size_of(type))
      return name_in(variable.die) + path_within(*type, address - variable.first, size);
  }
  return "";
}

std::string DebugInfo::member_of_state(const List<Frame>& frames, std::size_t offset, std::size_t size) {
  for (auto frame = frames.rbegin(); frame != frames.rend(); ++frame) {
    const std::vector<Placed> scopes = scopes_at(frame->code);
    if (scopes.empty()) continue;
    Dwarf_Die function = scopes[0].die;
    Dwarf_Attribute attribute;
    while (dwarf_formref_die(
        dwarf_attr(&function,
                   dwarf_hasattr(&function, DW_AT_abstract_origin) ? DW_AT_abstract_origin : DW_AT_specification,
                   &attribute),
        &function)) {
    }
    Dwarf_Die* around = nullptr;
    const int count = dwarf_getscopes_die(&function, &around);
    const std::unique_ptr<Dwarf_Die, void (*)(void*)> owner(around, std::free);
    if (count < 2) return "";
    for (const Dwarf_Die& part : children_of(around[1]))
      if (const auto type = type_of(part); type && name_in(part) == "State")
        return "state" + path_within(*type, offset, size);
    return "";
  }
  return "";
}

}  // namespace fenceline::simulator
