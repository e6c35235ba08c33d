#include "oracle/story_replay.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "folders.hpp"
#include "language/syntax/print.hpp"

namespace fenceline {
namespace {
namespace story {

using Act = Action::Kind;

// Finds moves of the model's own machine that make exactly the steps, and end as the finding says.
class MachineReplay {
 public:
  MachineReplay(const language::Test& test, const Finding& finding, const Model& model)
      : test_(test),
        finding_(finding),
        flat_(lower(test, model.mapping)),
        machine_(flat_, model.rules, count_of(finding.steps)) {
    machine_.merges_repeated_stores = false;
  }

  bool succeeds() { return goes_on(machine_.initial_state(), 0, false, 0); }

 private:
  bool matches(const TraceStep& made, const Step& shown, bool is_arrival) const {
    using Made = TraceStep::Kind;
    const Action& action = shown.action;
    if (made.thread != shown.thread || (made.kind != Made::delivery && made.line != shown.place.line)) return false;
    if (made.kind == Made::fence || action.kind == Act::fence)
      return made.kind == Made::fence && action.kind == Act::fence;
    const bool reads = value_text(test_, made.read) == action.read;
    const bool writes = value_text(test_, made.written) == action.written;
    if (cell_name(test_, made.cell) != action.object.name) return false;
    switch (is_arrival ? Act::arrive : action.kind) {
      case Act::read: return made.kind == Made::read && reads;
      case Act::read_own_buffer: return made.kind == Made::forwarded_read && reads;
      case Act::update: return made.kind == Made::update && reads && writes;
      case Act::arrive: return made.kind == Made::delivery && writes && made.view == action.other_thread.value_or(0);
      case Act::write: return (made.kind == Made::write || made.kind == Made::buffered_write) && writes;
      default: return made.kind == Made::buffered_write && writes;
    }
  }

  bool ends_as_claimed(const MachineState& state) const {
    const auto* outcome = std::get_if<ForbiddenOutcome>(&finding_.claim);
    if (!outcome) return true;
    for (int view = 0; view < machine_.views() && machine_.is_final(state); ++view)
      if (state_text(test_, machine_.outcome(state, view)) == outcome->state) return true;
    return false;
  }

  // A write that is shown as one step may be two moves: into the buffer, and at once out of it.
  bool goes_on(const MachineState& state, int next, bool is_arrival, int silent_moves) {
    constexpr int most_silent_moves = 4;
    if (next == count_of(finding_.steps) && ends_as_claimed(state)) return true;
    std::vector<checker::Move> moves;
    machine_.list_moves(state, moves);
    return std::ranges::any_of(moves, [&](checker::Move move) {
      MachineState after = state;
      const std::optional<TraceStep> made = machine_.make(after, move);
      if (!made) return silent_moves < most_silent_moves && goes_on(after, next, is_arrival, silent_moves + 1);
      if (next == count_of(finding_.steps) || !matches(*made, finding_.steps[next], is_arrival)) return false;
      const bool must_arrive =
          finding_.steps[next].action.kind == Act::write && made->kind == TraceStep::Kind::buffered_write;
      return goes_on(after, next + !must_arrive, must_arrive, 0);
    });
  }

  const language::Test& test_;
  const Finding& finding_;
  FlatTest flat_;
  AbstractMachine machine_;
};

std::map<std::string, std::string> initial_memory(const language::Test& test) {
  std::map<std::string, std::string> memory;
  for (const Location& location : test.locations)
    for (const Value value : location.initial) {
      const std::string name = cell_name(test, CellId(count_of(memory)));
      memory[name] = value_text(test, value);
    }
  return memory;
}

// From the standard mappings alone: nothing passes an acquire, and a release passes nothing.
bool passes_what_it_may_not(const language::Test& test, const Step& step) {
  if (test.dialect->is_assembly() || !step.overtakes) return false;
  const auto only_access_has = [&](int line, const char* call, const char* order) {
    const std::string text = line_text(test, step.thread, line);
    return contains(text, call) && (contains(text, order) || contains(text, "seq_cst")) &&
           text.find("atomic_") == text.rfind("atomic_");
  };
  return (step.overtakes->is_read && only_access_has(step.overtakes->line, "atomic_load", "acquire")) ||
         (step.action.kind == Act::write && only_access_has(step.place.line, "atomic_store", "release"));
}

// A read takes what memory holds at its turn, or a write of its own thread that is still to come.
std::string fault_in_effect_order(const language::Test& test, const Finding& finding) {
  std::map<std::string, std::string> memory = initial_memory(test);
  for (auto step = finding.steps.begin(); step != finding.steps.end(); ++step) {
    const Action& action = step->action;
    const auto is_own_write = [&](const Step& later) {
      return later.thread == step->thread && later.action.object == action.object &&
             later.action.written == action.read;
    };
    if (action.kind == Act::write) memory.at(action.object.name) = action.written;
    if (action.kind == Act::read && memory.at(action.object.name) != action.read) return "a read differs from memory";
    if (action.kind == Act::read_own_buffer && std::none_of(step, finding.steps.end(), is_own_write))
      return "a read has no write";
    if (passes_what_it_may_not(test, *step)) return "an access passes an acquire, or is a release that passes";
    for (const Binding& shown : step->stores.at(0))
      if (memory.at(shown.location) != shown.value) return "the memory is shown wrongly";
  }
  const auto* outcome = std::get_if<ForbiddenOutcome>(&finding.claim);
  if (!outcome) return "";
  for (const auto& [location, value] : memory)
    if (contains(outcome->state, "[" + location + "]=") &&
        !contains(outcome->state, fmt::format("[{}]={};", location, value)))
      return "the memory does not end in the outcome";
  const bool goes_ahead = std::ranges::any_of(finding.steps, &Step::is_marked);
  return goes_ahead || outcome->is_interleaving ? "" : "no access goes ahead";
}

std::string fault_in_views(const language::Test& test, const Finding& finding) {
  for (const Step& step : finding.steps) {
    const Action& action = step.action;
    if (action.kind == Act::read_initial && initial_memory(test).at(action.object.name) != action.read)
      return "a wrong initial value";
    if (step.reads_from < 0) continue;
    const Step& source = finding.steps.at(step.reads_from);
    if (source.action.object != action.object || source.action.written != action.read)
      return "a read differs from its write";
    if (step.detail != Detail::needless && source.detail == Detail::needless) return "a read's write is left out";
  }
  return "";
}

// What is left out is the end of a thread or of the story, and sets nothing that the outcome names.
std::string fault_in_shortening(const Finding& finding) {
  const auto* outcome = std::get_if<ForbiddenOutcome>(&finding.claim);
  std::set<int> ended;
  for (const Step& step : finding.steps) {
    const int line_of_events = finding.machine ? 0 : step.thread;
    if (step.detail != Detail::needless && ended.contains(line_of_events)) return "a step is left out of the middle";
    if (step.detail != Detail::needless) continue;
    ended.insert(line_of_events);
    if (step.is_marked || (outcome && contains(outcome->state, "[" + step.action.object.name + "]=")))
      return "a needed step is left out";
  }
  return "";
}

}  // namespace story
}  // namespace

std::string fault_in_story(const language::Test& test, const record::Finding& finding) {
  const Model& model = model_named(finding.model);
  if (std::string fault = story::fault_in_shortening(finding); !fault.empty()) return fault;
  if (!finding.machine) return story::fault_in_views(test, finding);
  if (model.axioms) return story::fault_in_effect_order(test, finding);
  return story::MachineReplay(test, finding, model).succeeds() ? "" : "the machine cannot make these steps";
}

}  // namespace fenceline
