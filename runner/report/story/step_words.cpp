#include "report/story/step_words.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"

namespace fenceline::report {

namespace {

using Act = Action::Kind;

std::string binding_words(const Action& action, const std::string& value) {
  const std::string object = object_words(action.object);
  return value.empty() ? object : object + " = " + value;
}

std::string order_words(const Action& action) { return action.order.empty() ? "" : fmt::format(" ({})", action.order); }

std::string oddity_words(const Action& action) {
  if (action.fails_spuriously) return ", and fails spuriously";
  if (action.missed.empty()) return "";
  if (action.other_thread)
    return fmt::format(", as {}'s {} is still in its store buffer", thread_name(*action.other_thread), action.missed);
  return (action.kind == Act::read ? ": stale; the newest is " : ", ordered before the store of ") + action.missed;
}

std::string deed_words(const Action& action) {
  const std::string object = object_words(action.object);
  const std::string read = binding_words(action, action.read);
  const std::string written = binding_words(action, action.written);
  switch (action.kind) {
    case Act::read: return "reads " + read;
    case Act::read_own_buffer: return "reads " + read + " from its own waiting write";
    case Act::read_initial: return "reads " + read + ", the initial value";
    case Act::write: return "writes " + written;
    case Act::buffer: return "writes " + written + ", which waits in its store buffer";
    case Act::send: return "writes " + written + ", which sets out for the other threads";
    case Act::arrive:
      return "its " + written + " reaches " + (action.other_thread ? thread_name(*action.other_thread) : "memory");
    case Act::update:
      if (action.order.empty()) return fmt::format("reads {} and writes {} in one step", read, action.written);
      return fmt::format("changes {} from {} to {}", object, action.read, action.written);
    case Act::fence: return action.order.empty() ? "passes the fence" : action.order + " fence";
    case Act::end_round: return "finishes a round";
    case Act::free: return "frees " + object;
    case Act::lock: return "takes " + object;
    case Act::unlock: return "releases " + object;
    case Act::notify: return "notifies " + object;
    case Act::notify_nobody: return "notifies " + object + ", but nobody waits yet";
    case Act::wait_for_ever: return "waits for ever on " + object;
    case Act::join_for_ever:
      return fmt::format("waits for ever for {} to end", thread_name(action.other_thread.value()));
    case Act::loop_for_ever: return "loops for ever";
    case Act::time_out: return "times out";
    case Act::wake_spuriously: return "wakes spuriously";
    case Act::fail: break;
  }
  return "fails here";
}

std::string effect_words(const Step& step, const std::vector<Step>& steps) {
  const Action& action = step.action;
  if (action.kind == Act::fence) return deed_words(action);
  std::string words = deed_words(action) + order_words(action) + oddity_words(action);
  if (step.overtakes) words += ", ahead of its " + access_words(*step.overtakes);
  if (step.reads_from < 0) return words;
  const Step& source = steps.at(step.reads_from);
  return fmt::format("{}, from {}'s write on line {}", words, thread_name(source.thread), source.place.line);
}

// A library's function is named where the trace first comes to it.
std::string library_words(const Step& step, Strings& named) {
  if (!step.inside) return "";
  const std::string place = fmt::format("{}:{}", file_name_of(step.inside->file), step.inside->line);
  if (has(named, step.inside->source)) return ", at " + place;
  named.push_back(step.inside->source);
  return fmt::format(", inside {} at {}", step.inside->source, place);
}

std::string contents_words(const std::vector<Binding>& store) {
  Strings held;
  for (const Binding& binding : store)
    held.push_back(binding.location + "=" + binding.value +
                   (binding.receiver < 0 ? "" : ">" + thread_name(binding.receiver)));
  return join(held, " ");
}

Strings store_names(const MachineShape& machine) {
  Strings names;
  for (int thread = 0; machine.has_buffers && thread < machine.threads; ++thread)
    names.push_back(thread_name(thread) + "'s buffer");
  for (int thread = 0; machine.memory_per_thread && thread < machine.threads; ++thread)
    names.push_back(thread_name(thread) + "'s memory");
  if (!machine.memory_per_thread) names.emplace_back("memory");
  return names;
}

std::string node_label(const Action& action) {
  if (action.kind == Act::fence) return "fence";
  const bool is_read = action.kind == Act::read;
  return fmt::format("{} {}={}{}", is_read ? 'R' : 'W', object_words(action.object),
                     is_read ? action.read : action.written, order_words(action));
}

}  // namespace

std::string object_words(const Object& object) {
  std::string block = object.number > 0
                          ? fmt::format("the block allocated at {}:{}", file_name_of(object.file), object.number)
                          : "a block";
  switch (object.kind) {
    case Object::Kind::in_state: return fmt::format("byte {} of the state", object.offset);
    case Object::Kind::block: return block;
    case Object::Kind::in_block: return fmt::format("byte {} of {}", object.offset, block);
    case Object::Kind::numbered: return fmt::format("object {}", object.number);
    case Object::Kind::named: break;
  }
  return object.name;
}

std::string access_words(const NamedAccess& access) {
  if (access.is_read) return "read of " + access.location;
  return (access.streams ? "streaming write to " : "write to ") + access.location;
}

void tell_steps(const Finding& finding, Explanation& explanation) {
  if (finding.machine) explanation.stores = store_names(*finding.machine);
  Strings functions;
  for (const Step& step : finding.steps) {
    ExplanationStep& told = explanation.steps.emplace_back(
        ExplanationStep{.thread = step.thread,
                        .line = step.place.line,
                        .source = step.place.source,
                        .effect = effect_words(step, finding.steps) + library_words(step, functions),
                        .reads_from = step.reads_from,
                        .reordered = step.is_marked,
                        .file = step.place.file,
                        .detail = step.detail ? static_cast<int>(*step.detail) : -1,
                        .begins_loop = step.begins_loop});
    for (const std::vector<Binding>& store : step.stores) told.stores.push_back(contents_words(store));
  }
  for (const GraphEvent& event : finding.events) explanation.nodes.push_back({event.thread, node_label(event.action)});
  explanation.edges = finding.edges;
}

}  // namespace fenceline::report
