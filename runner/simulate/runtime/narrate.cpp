#include "simulate/runtime/narrate.hpp"

#include <fmt/format.h>

#include <set>

#include "simulate/runtime/debug_info.hpp"
#include "support/encoding.hpp"
#include "support/files.hpp"
#include "support/lookup.hpp"
#include "support/text.hpp"

namespace fenceline::simulation {
namespace {

using Kind = Event::Kind;

constexpr std::size_t most_steps = 16;

bool is_library(const SourceLine& where) {
  return where.line == 0 || std::ranges::any_of(std::array{"/include/c++/", "/c++/v1/", "-gnu/c++/", "-gnu/bits/",
                                                           "/lib/gcc/", "/lib/clang/", "/include/fenceline/"},
                                                [&](const char* part) { return contains(where.file, part); });
}

bool is_atomic_header(const SourceLine& where) {
  const std::string name = file_name_of(where.file);
  return name == "atomic" || name == "atomic_base.h" || name == "atomic_wait.h" || name == "stdatomic.h" ||
         contains(where.file, "/__atomic/");
}

std::string value_words(Word value, std::size_t size) {
  const auto low = static_cast<std::uint64_t>(value);
  if (value > UINT64_MAX) return fmt::format("{{{:#x}, {:#x}}}", low, static_cast<std::uint64_t>(value >> 64));
  if (size == 4) return std::to_string(static_cast<std::int32_t>(low));
  const auto number = static_cast<std::int64_t>(low);
  // Addresses change from run to run, and their last digits are enough to tell them apart.
  return number >> 40 > 0 ? fmt::format("0x..{:03x}", low & 0xfff) : std::to_string(number);
}

struct Placed {
  const Event* event = nullptr;
  SourceLine where;
  Address code = 0;
  bool is_direct = true;  // the user wrote this atomic operation, and not a call that has it inside
  bool is_marked = false;
};

class Narrator {
 public:
  Narrator(const Ending& ending, const Trace& trace, const Naming& naming)
      : ending_(ending), trace_(trace), naming_(naming) {
    for (const Event& event : trace.events) {
      users_[event.address].insert(event.thread);
      last_events_[event.thread] = &event;
    }
  }

  void tell(Report& report) {
    std::vector<Placed> shown;
    for (const Event& event : trace_.events) {
      Placed placed = place(event);
      const auto operation = operation_of(event.kind);
      if (operation && placed.is_direct && placed.where.line > 0)
        add_once(report.sites, Site{placed.code, *operation, event.order, placed.where.file, placed.where.line,
                                    source_of(placed.where)});
      placed.is_marked =
          is_culprit(event) || (is_weak(event) && placed.is_direct && ending_.failure != Failure::data_race);
      if (is_culprit(event) || is_worth_showing(placed)) shown.push_back(placed);
    }
    Explanation& explanation = report.explanation;
    explanation.model = "c++";
    explanation.headline = headline(shown);
    for (const Placed& placed : shortened(shown))
      explanation.steps.push_back({.thread = number_of(placed.event->thread),
                                   .line = placed.where.line,
                                   .source = source_of(placed.where),
                                   .effect = effect_of(*placed.event),
                                   .reordered = placed.is_marked,
                                   .file = placed.where.file});
    if (ending_.failure == Failure::data_race && ending_.message.empty())
      explanation.conclusion =
          "Nothing orders the two marked accesses: no lock, and no release that an acquire has read.";
  }

 private:
  int number_of(int thread) const { return thread == 0 ? ExplanationStep::main_thread : thread - naming_.first_number; }

  static bool is_weak(const Event& event) {
    return event.result.missed_event != 0 || event.failed_spuriously || event.kind == Kind::wake_spuriously;
  }

  bool is_culprit(const Event& event) {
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
        if (!is_library(where)) return {&event, where, frame.code, placed.is_direct};
        placed.is_direct &= is_atomic_header(where);
      }
    }
    return placed;
  }

  // A loop's rounds stand once. Of a long trace there stay the marked steps, the stores that they missed, and the end.
  std::vector<Placed> shortened(const std::vector<Placed>& all) {
    std::vector<Placed> kept;
    std::set<std::uint64_t> missed;
    std::set<std::tuple<int, int, std::string>> said;
    for (auto placed = all.rbegin(); placed != all.rend(); ++placed) {
      const Event& event = *placed->event;
      if (event.result.written && *event.result.written != event.result.read) said.clear();
      const bool is_needed = is_culprit(event) || missed.contains(event.number);
      const bool has_room = kept.size() < (placed->is_marked ? most_steps + most_steps / 4 : most_steps);
      if (!is_needed && (!has_room || !said.insert({event.thread, placed->where.line, effect_of(event)}).second))
        continue;
      if (placed->is_marked) missed.insert(event.result.missed_event);
      kept.push_back(*placed);
    }
    std::ranges::reverse(kept);
    return kept;
  }

  std::string source_of(const SourceLine& where) {
    auto [lines, is_new] = sources_.try_emplace(where.file);
    if (is_new) lines->second = split_lines(decode_text(read_if_there(where.file)));
    return where.line > 0 && where.line <= count_of(lines->second) ? std::string(trim(lines->second[where.line - 1]))
                                                                   : "";
  }

  std::string name_of(const Event& event) {
    auto [name, is_new] = names_.try_emplace({event.address, event.size});
    if (is_new) name->second = look_up_name(event);
    return name->second;
  }

  std::string look_up_name(const Event& event) {
    if (std::string name = debug_info_.name_of(event.address, std::max<std::size_t>(event.size, 1), event.home);
        !name.empty())
      return name;
    if (const Address first = address_of(naming_.state); Span{first, naming_.state_size}.holds(event.address)) {
      const std::string member =
          debug_info_.member_of_state(event.frames, event.address - first, std::max<std::size_t>(event.size, 1));
      return member.empty() ? fmt::format("byte {} of the state", event.address - first) : member;
    }
    for (const Event& block : trace_.blocks) {
      if (!Span{block.address, block.size}.holds(event.address)) continue;
      const int line = place(block).where.line;
      const std::string whole = line > 0 ? fmt::format("the block from line {}", line) : "a block";
      return event.kind == Kind::free ? whole : fmt::format("byte {} of {}", event.address - block.address, whole);
    }
    return fmt::format("object {}", std::ranges::count_if(names_, [](const auto& name) {
                                      return name.second.starts_with("object ");
                                    }) + 1);
  }

  std::string atomic_effect(const Event& event) {
    const AtomicResult& result = event.result;
    const std::string name = name_of(event);
    const std::string read = value_words(result.read, event.size);
    const std::string written = value_words(result.written.value_or(0), event.size);
    std::string words = fmt::format("reads {} = {}", name, read);
    if (event.kind == Kind::store) words = fmt::format("writes {} = {}", name, written);
    if (event.kind == Kind::update && result.written)
      words = fmt::format("changes {} from {} to {}", name, read, written);
    words += fmt::format(" ({})", name_of_order(event.order));
    if (event.failed_spuriously) return words + ", and fails spuriously";
    if (result.missed_event == 0) return words;
    return words + (result.written ? ", ordered before the store of " : ": stale; the newest is ") +
           value_words(result.missed_value, event.size);
  }

  std::string effect_of(const Event& event) {
    switch (event.kind) {
      case Kind::load:
      case Kind::store:
      case Kind::update: return atomic_effect(event);
      case Kind::fence: return fmt::format("{} fence", name_of_order(event.order));
      case Kind::read: return "reads " + name_of(event);
      case Kind::write: return "writes " + name_of(event);
      case Kind::free: return "frees " + name_of(event);
      case Kind::lock: return "takes " + name_of(event);
      case Kind::unlock: return "releases " + name_of(event);
      case Kind::notify:
        return fmt::format("notifies {}{}", name_of(event), event.other_thread == 0 ? ", but nobody waits yet" : "");
      case Kind::wait: return "waits for ever on " + name_of(event);
      case Kind::join: return fmt::format("waits for ever for {} to end", thread_name(number_of(event.other_thread)));
      case Kind::time_out: return "times out";
      case Kind::wake_spuriously: return "wakes spuriously";
      default: return ending_.failure == Failure::deadlock ? "loops for ever" : "fails here";
    }
  }

  std::string headline(const std::vector<Placed>& shown) {
    const std::string message(ending_.message.begin(), ending_.message.end());
    const Placed last = shown.empty() ? Placed{} : shown.back();
    const std::string at =
        last.where.line == 0 ? "" : fmt::format(" at {}:{}", file_name_of(last.where.file), last.where.line);
    switch (ending_.failure.value_or(Failure::crash)) {
      case Failure::assertion: return fmt::format("An assertion fails{}: {}", at, message);
      case Failure::deadlock:
        return fmt::format("A deadlock: {}.",
                           message.empty() ? "every thread that is left waits for another" : message);
      case Failure::crash: return fmt::format("A crash{}: {}.", at, message);
      case Failure::data_race: break;
    }
    if (!message.empty()) return fmt::format("A data race{}: {}.", at, message);
    return fmt::format("A data race{}{}.", last.event ? " on " + name_of(*last.event) : "", at);
  }

  const Ending& ending_;
  const Trace& trace_;
  Naming naming_;
  DebugInfo debug_info_;
  std::map<Address, std::set<int>> users_;
  std::map<int, const Event*> last_events_;
  std::map<Address, std::vector<SourceLine>> lines_;
  std::map<std::string, Strings> sources_;
  std::map<std::pair<Address, std::size_t>, std::string> names_;
};

}  // namespace

void narrate(const Ending& ending, const Trace& trace, const Naming& naming, Report& report) {
  Narrator(ending, trace, naming).tell(report);
}

}  // namespace fenceline::simulation
