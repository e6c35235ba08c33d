#include "simulator/runtime/locate.hpp"

#include <fmt/format.h>

#include <set>

#include "base/support/files.hpp"
#include "base/support/lookup.hpp"
#include "base/support/text.hpp"
#include "simulator/runtime/handover.hpp"
#include "simulator/runtime/heap.hpp"
#include "simulator/runtime/sources.hpp"

namespace fenceline::simulator {
namespace {

using Act = record::Action::Kind;
using Kind = Event::Kind;

constexpr std::size_t most_steps = 16;

bool is_atomic_header(const SourceLine& where) {
  const std::string name = file_name_of(where.file);
  return name == "atomic" || name == "atomic_base.h" || name == "atomic_wait.h" || name == "stdatomic.h" ||
         contains(where.file, "/__atomic/");
}

std::string value_text(Word value, std::size_t size) {
  if (size >= 4 && is_junk(&value, size)) return "junk that nobody wrote";
  const auto low = static_cast<std::uint64_t>(value);
  if (value > UINT64_MAX) return fmt::format("{{{:#x}, {:#x}}}", low, static_cast<std::uint64_t>(value >> 64));
  if (size == 4) return std::to_string(static_cast<std::int32_t>(low));
  const auto number = static_cast<std::int64_t>(low);
  // Addresses change from run to run, and their last digits are enough to tell them apart.
  return number >> 40 > 0 ? fmt::format("0x..{:03x}", low & 0xfff) : std::to_string(number);
}

// The words of C in a text.
Strings identifiers_in(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return std::isalnum(c) == 0 && c != '_'; }, ' ');
  return split_words(text);
}

struct CodeLine : SourceLine {
  Address code = 0;
};

struct Placed {
  const Event* event = nullptr;
  std::vector<CodeLine> calls;  // outside the system's code, innermost first
  SourceLine where;             // the first of those
  std::size_t own = 0;          // the first that is in no library
  bool is_direct = true;        // the user wrote this atomic operation, and not a call that has it inside
  bool is_marked = false;

  const SourceLine& told() const { return own == 0 ? where : calls[own]; }
};

class Locator {
 public:
  Locator(const Ending& ending, const Trace& trace, const Naming& naming)
      : ending_(ending), trace_(trace), naming_(naming) {
    for (const Event& event : trace.events) {
      users_[event.address].insert(event.thread);
      last_events_[event.thread] = &event;
    }
  }

  void fill_in(Report& report) {
    std::vector<Placed> shown;
    for (const Event& event : trace_.events) {
      Placed placed = place(event);
      const auto operation = operation_of(event.kind);
      if (operation && placed.is_direct && placed.where.line > 0) add_once(report.sites, site_of(placed, *operation));
      if (ending_.failure == Failure::data_race && is_culprit(event)) report.racers.push_back(racer_of(placed));
      placed.is_marked =
          is_culprit(event) || (is_weak(event) && placed.is_direct && ending_.failure != Failure::data_race);
      if (is_culprit(event) || is_worth_showing(placed)) shown.push_back(placed);
    }
    report.how_it_failed = failure_at(shown.empty() ? Placed{} : shown.back());
    if (report.how_it_failed.contested) describe_race(report.how_it_failed, shown);
    for (const Placed& placed : shortened(shown))
      // A return from main has no line.
      if (placed.where.line > 0 || ending_.cause != Cause::bad_exit) report.steps.push_back(step_of(placed));
  }

 private:
  int number_of(int thread) const { return thread == 0 ? record::main_thread : thread - naming_.first_number; }

  record::Step step_of(const Placed& placed) {
    record::Step step{.thread = number_of(placed.event->thread),
                      .place = sources_.place(placed.told()),
                      .action = action_of(*placed.event),
                      .is_marked = placed.is_marked};
    if (placed.own > 0) step.inside = {placed.where.line, placed.calls[placed.own - 1].function, placed.where.file};
    return step;
  }

  void describe_race(record::ProgramFailure& race, const std::vector<Placed>& shown) {
    // Advice names the line that has the access itself, even inside a library.
    const auto own_step = [&](const Event* event) {
      Placed placed = place(*event);
      placed.own = 0;
      return step_of(placed);
    };
    std::vector<const Event*> events;
    std::vector<const Event*> racers;
    for (const Placed& placed : shown) (is_culprit(*placed.event) ? racers : events).push_back(placed.event);
    if (racers.size() != 2) return;
    race.racers = {own_step(racers[0]), own_step(racers[1])};
    const std::optional<WeakLink> link = find_weak_link(events, *racers[0], *racers[1]);
    if (!link) return;
    race.handover = {own_step(link->store), own_step(link->load), link->lacks_release, link->lacks_acquire};
    needed_.insert({link->store, link->load});
  }

  static bool reads_atomic(const Event& event) { return event.kind == Kind::load || event.kind == Kind::update; }

  // What a thread read last is why it fails, or never leaves its loop. Each such read, and each weak one, comes with
  // the store that it read.
  void note_needed_reads(const std::vector<Placed>& all) {
    std::set<int> unexplained;
    for (const Placed& placed : all)
      if (is_culprit(*placed.event)) unexplained.insert(placed.event->thread);
    std::vector<const Event*> reads;
    for (auto placed = all.rbegin(); placed != all.rend(); ++placed) {
      const Event& event = *placed->event;
      if (std::erase_if(reads, [&](const Event* read) { return could_read_from(*read, event); }) > 0)
        needed_.insert(&event);
      if (!reads_atomic(event)) continue;
      const bool is_last = unexplained.erase(event.thread) > 0;
      if (is_last) needed_.insert(&event);
      if (is_last || (placed->is_marked && needed_.size() < most_steps / 2)) reads.push_back(&event);
    }
  }

  static bool is_weak(const Event& event) {
    return event.result.missed_event != 0 || event.failed_spuriously || event.kind == Kind::wake_spuriously;
  }

  bool is_culprit(const Event& event) {
    if (!ending_.failure) return false;
    if (ending_.failure == Failure::deadlock && (event.kind == Kind::wait || event.kind == Kind::join))
      return last_events_[event.thread] == &event;
    return event.number == ending_.rival || (event.number == ending_.events && event.kind != Kind::resume &&
                                             (ending_.failure != Failure::deadlock || event.kind == Kind::fail));
  }

  bool is_worth_showing(const Placed& placed) {
    const Event& event = *placed.event;
    if (placed.where.line == 0 || (operation_of(event.kind) && !placed.is_direct)) return false;
    if (event.kind == Kind::fence || event.kind == Kind::time_out || is_weak(event)) return true;
    if (event.kind == Kind::join || event.kind == Kind::resume || event.kind == Kind::wait) return false;
    return users_[event.address].size() > 1 || ending_.failure == Failure::deadlock;
  }

  Placed place(const Event& event) {
    Placed placed{&event};
    for (const Frame& frame : event.frames) {
      auto [lines, is_new] = lines_.try_emplace(frame.code);
      if (is_new) lines->second = debug_info_.lines_at(frame.code);
      for (const SourceLine& where : lines->second) {
        if (!is_system_code(where)) placed.calls.push_back({where, frame.code});
        if (placed.calls.empty()) placed.is_direct &= is_atomic_header(where);
      }
    }
    if (placed.calls.empty()) return placed;
    placed.where = placed.calls[0];
    const auto own = std::ranges::find_if(
        placed.calls, [&](const CodeLine& call) { return fs::path(call.file).parent_path() == naming_.own_folder; });
    if (own != placed.calls.end()) placed.own = own - placed.calls.begin();
    return placed;
  }

  // The order is chosen by the innermost call that spells it.
  Site site_of(const Placed& placed, AtomicOperation operation) {
    constexpr std::size_t deepest_wrapper = 4;
    const MemoryOrder order = placed.event->written_order;
    const auto calls = std::span(placed.calls).first(std::min(deepest_wrapper, placed.calls.size()));
    const auto spelling = std::ranges::find_if(calls, [&](const CodeLine& call) {
      return contains(lower_case(sources_.statement(call)), name_of_order(order));
    });
    const CodeLine& chooser = spelling == calls.end() ? calls[0] : *spelling;
    return {{calls[0].code, chooser.code},
            operation,
            order,
            chooser.file,
            chooser.line,
            sources_.place(chooser).source,
            placed.event->written_failure_order,
            chooser.column,
            operation == AtomicOperation::fence ? "" : object_of(*placed.event).name};
  }

  Racer racer_of(const Placed& placed) {
    const std::string variable = object_of(*placed.event).name;
    // Memory on the heap has no name but what its line calls it.
    Racer racer{placed.event->context,
                identifiers_in(variable.empty() ? sources_.place(placed.where).source : variable)};
    racer.names.push_back(variable);
    for (const CodeLine& call : placed.calls) racer.names.insert(racer.names.end(), {call.function, call.file});
    return racer;
  }

  // A loop's rounds stand once, and so does a call of a library. Of a long trace
  // there stay the marked steps, the stores that they missed, the needed reads, and the end.
  std::vector<Placed> shortened(const std::vector<Placed>& all) {
    note_needed_reads(all);
    std::vector<Placed> kept;
    std::set<std::uint64_t> missed;
    std::vector<std::tuple<int, int, record::Action>> said;
    for (auto placed = all.rbegin(); placed != all.rend(); ++placed) {
      const Event& event = *placed->event;
      if (event.result.written && *event.result.written != event.result.read) said.clear();
      const bool is_needed = is_culprit(event) || missed.contains(event.number) || needed_.contains(&event);
      const bool has_room = kept.size() < (placed->is_marked ? most_steps + most_steps / 4 : most_steps);
      const std::tuple step(event.thread, placed->where.line,
                            is_needed || has_room ? action_of(event) : record::Action{});
      if (!is_needed) {
        const bool is_same_call = !kept.empty() && placed->own > 0 && kept.back().event->thread == event.thread &&
                                  kept.back().told().line == placed->told().line;
        if (!has_room || (is_same_call && !placed->is_marked)) continue;
        if (has(said, step)) continue;
      }
      said.push_back(step);
      if (placed->is_marked) missed.insert(event.result.missed_event);
      kept.push_back(*placed);
    }
    std::ranges::reverse(kept);
    return kept;
  }

  record::Object object_of(const Event& event) {
    const std::pair key(event.address, event.size);
    if (!objects_.contains(key)) objects_.emplace(key, look_up(event));
    return objects_.at(key);
  }

  record::Object look_up(const Event& event) {
    using Named = record::Object::Kind;
    const std::size_t size = std::max<std::size_t>(event.size, 1);
    if (std::string name = debug_info_.name_of(event.address, size, event.home); !name.empty())
      return {std::move(name)};
    if (const Address first = address_of(naming_.state); Span{first, naming_.state_size}.holds(event.address)) {
      std::string member = debug_info_.member_of_state(event.frames, event.address - first, size);
      if (!member.empty()) return {std::move(member)};
      return {"", Named::in_state, event.address - first};
    }
    for (const Event& block : trace_.blocks)
      if (Span{block.address, block.size}.holds(event.address))
        return {"", event.kind == Kind::free ? Named::block : Named::in_block, event.address - block.address,
                place(block).where.line, place(block).where.file};
    return {.kind = Named::numbered, .number = ++unnamed_objects_};
  }

  record::Action atomic_action(const Event& event) {
    const AtomicResult& result = event.result;
    record::Action action{.object = object_of(event),
                          .order = std::string(name_of_order(event.order)),
                          .fails_spuriously = event.failed_spuriously};
    if (event.kind != Kind::store) action.read = value_text(result.read, event.size);
    if (result.written) {
      action.kind = event.kind == Kind::store ? Act::write : Act::update;
      action.written = value_text(*result.written, event.size);
    }
    if (result.missed_event != 0 && !event.failed_spuriously)
      action.missed = value_text(result.missed_value, event.size);
    return action;
  }

  record::Action action_of(const Event& event) {
    switch (event.kind) {
      case Kind::load:
      case Kind::store:
      case Kind::update: return atomic_action(event);
      case Kind::fence: return {.kind = Act::fence, .order = std::string(name_of_order(event.order))};
      case Kind::read: return {Act::read, object_of(event)};
      case Kind::write: return {Act::write, object_of(event)};
      case Kind::free: return {Act::free, object_of(event)};
      case Kind::lock: return {Act::lock, object_of(event)};
      case Kind::unlock: return {Act::unlock, object_of(event)};
      case Kind::notify: return {event.other_thread == 0 ? Act::notify_nobody : Act::notify, object_of(event)};
      case Kind::wait: return {Act::wait_for_ever, object_of(event)};
      case Kind::join: return {.kind = Act::join_for_ever, .other_thread = number_of(event.other_thread)};
      case Kind::time_out: return {Act::time_out};
      case Kind::wake_spuriously: return {Act::wake_spuriously};
      default: return {ending_.failure == Failure::deadlock ? Act::loop_for_ever : Act::fail};
    }
  }

  record::ProgramFailure failure_at(const Placed& last) {
    record::ProgramFailure failed{ending_.failure.value_or(Failure::crash),
                                  ending_.cause,
                                  {ending_.claim.begin(), ending_.claim.end()},
                                  {.line = last.where.line, .file = last.where.file}};
    if (failed.failure == Failure::data_race && failed.cause == Cause::none && last.event)
      failed.contested = object_of(*last.event);
    return failed;
  }

  const Ending& ending_;
  const Trace& trace_;
  Naming naming_;
  DebugInfo debug_info_;
  std::map<Address, std::set<int>> users_;
  std::map<int, const Event*> last_events_;
  std::map<Address, std::vector<SourceLine>> lines_;
  Sources sources_;
  std::map<std::pair<Address, std::size_t>, record::Object> objects_;
  std::set<const Event*> needed_;  // however long the trace is
  int unnamed_objects_ = 0;
};

}  // namespace

void locate(const Ending& ending, const Trace& trace, const Naming& naming, Report& report) {
  Locator(ending, trace, naming).fill_in(report);
}

}  // namespace fenceline::simulator
