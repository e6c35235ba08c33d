#include "experiment/live/play.hpp"

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "experiment/check/predict.hpp"
#include "experiment/explain/witness_steps.hpp"

namespace fenceline::experiment {

namespace {

using checker::MachineState;
using checker::TraceStep;

constexpr double seconds_to_look_ahead = 0.2;
// Choices of evaluation order are few, so a thread that makes more without an access is in a loop that has none.
constexpr int most_silent_moves = 64;

struct Option {
  TraceStep step;
  MachineState after;
};

TraceStep with_snapshot(TraceStep step, const MachineState& state, const language::FlatTest& flat) {
  step.memory.assign(state.words.begin(), state.words.begin() + count_of(flat.memory));
  step.pending = state.pending;
  return step;
}

// A student runs lines, so a thread's silent choices are made for it: from left to right, with no spurious failure.
std::vector<Option> options_at(checker::AbstractMachine& machine, const MachineState& state,
                               const language::FlatTest& flat) {
  std::vector<checker::Move> moves;
  machine.list_moves(state, moves);
  std::vector<Option> options;
  for (const checker::Move move : moves) {
    if (move.kind == checker::Move::Kind::other_choice) continue;
    MachineState next = state;
    std::optional<TraceStep> step = machine.make(next, move);
    std::vector<checker::Move> later;
    for (int silent = 0; !step && silent < most_silent_moves; ++silent) {
      machine.list_moves(next, later);
      if (std::ranges::none_of(later,
                               [&](checker::Move one) { return one.kind == move.kind && one.index == move.index; }))
        break;
      step = machine.make(next, move);
    }
    if (step) options.push_back({with_snapshot(*step, next, flat), std::move(next)});
  }
  return options;
}

}  // namespace

record::Play play(const language::Test& test, std::string_view model_name, const std::vector<int>& choices) {
  const checker::Model& model = checker::model_named(model_name);
  FENCELINE_ASSERT(!model.axioms && !model.rules.view_per_thread);
  const language::FlatTest flat = language::lower(test, language::Mapping::source);
  checker::AbstractMachine machine(flat, model.rules, count_of(choices));
  machine.merges_repeated_stores = false;
  MachineState state = machine.initial_state();
  const TraceStep nothing_yet = with_snapshot({.kind = TraceStep::Kind::end_of_round}, state, flat);
  record::Play played{.machine = {count_of(test.threads), model.rules.buffers_writes},
                      .start = machine_step(test, model.rules, nothing_yet).stores};
  for (const int choice : choices) {
    std::vector<Option> options = options_at(machine, state, flat);
    if (choice < 0 || choice >= count_of(options)) throw BadInput("that step is not open");
    played.steps.push_back(machine_step(test, model.rules, options[choice].step));
    state = std::move(options[choice].after);
  }
  for (const Option& option : options_at(machine, state, flat))
    played.options.push_back(machine_step(test, model.rules, option.step));
  if (machine.is_final(state)) played.outcome = outcome_of(test, machine.outcome(state, 0));
  if (played.options.empty())
    played.can_reach_forbidden =
        checker::explore(test, model, checker::Goal::first_forbidden, {.seconds = seconds_to_look_ahead}).allowed();
  return played;
}

}  // namespace fenceline::experiment
