#include "experiment/run/kernels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "base/machine/folders.hpp"
#include "base/machine/processor.hpp"
#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "configuration.hpp"
#include "experiment/run/built_in_kernels.hpp"
#include "experiment/run/timetables.hpp"
#include "language/emit/annotation.hpp"
#include "language/ir/operations.hpp"

namespace fenceline::experiment {
namespace {

struct ConditionPart {
  language::Proposition proposition;
  bool must_hold = true;
};

// Splits a condition into parts that must all be so.
void add_goals(const language::Proposition& proposition, bool must_hold, std::vector<ConditionPart>& goals) {
  using Kind = language::Proposition::Kind;
  if (proposition.kind == Kind::negation) return add_goals(proposition.parts[0], !must_hold, goals);
  const bool is_list = proposition.kind == Kind::all || proposition.kind == Kind::any;
  if (proposition.kind == (must_hold ? Kind::all : Kind::any) || (is_list && proposition.parts.size() == 1)) {
    for (const language::Proposition& part : proposition.parts) add_goals(part, must_hold, goals);
  } else {
    goals.push_back({proposition, must_hold});
  }
}

void describe_goals(const language::Test& test, hardware::Kernel& kernel) {
  std::vector<ConditionPart> goals;
  add_goals(test.filter, true, goals);
  add_goals(test.condition, test.quantifier != language::Quantifier::forall, goals);
  kernel.goals = std::min(count_of(goals), hardware::most_goals);
  kernel.goals_met = [test, goals](const hardware::RawState& raw) {
    const language::State state = typed_state(test, raw);
    unsigned missed = 0;
    for (int goal = 0; goal < count_of(goals); ++goal)
      if (language::holds(goals[goal].proposition, state) != goals[goal].must_hold)
        missed |= 1U << goal % hardware::most_goals;
    return static_cast<hardware::Goals>(~missed & ((1U << std::min(count_of(goals), hardware::most_goals)) - 1));
  };
}

void describe_cells(const language::Test& test, hardware::Kernel& kernel) {
  const bool is_packed =
      language::packs_arrays(test) &&
      (language::has_pointers(test) || std::ranges::any_of(test.locations, &language::Location::is_array));
  for (language::LocationId index; index < count_of(test.locations); ++index) {
    const language::Location& location = test.locations[index];
    const int width = location.type.bytes();
    // Twice the room, so that the address just past one location is not that of another.
    const std::size_t room = is_packed ? std::bit_ceil(2 * location.initial.size() * width) : width;
    kernel.cell_size = std::max(kernel.cell_size, room);
    for (int element = 0; element < count_of(location.initial); ++element) {
      const language::Value value = location.initial[element];
      hardware::Cell& cell = kernel.cells.emplace_back(
          hardware::Cell{static_cast<std::uint64_t>(language::wrap(value, {location.type.bits, false}))});
      if (!is_packed) continue;
      cell.width = width;
      cell.element = element;
      if (element == 0 && location.escapes) cell.name = language::address_of(index);
      if (const auto target = language::location_of(value); target && *target < count_of(test.locations)) {
        cell.points_to = language::first_cell(test, *target);
        cell.initial = language::offset_of(value);
      }
    }
  }
}

hardware::Kernel describe_memory(const language::Test& test) {
  hardware::Kernel kernel;
  describe_cells(test, kernel);
  for (int thread = 0; thread < count_of(test.threads); ++thread) {
    const std::vector<language::LocationUse> uses = language::location_use(test, test.threads[thread]);
    for (language::LocationId location; location < count_of(uses); ++location) {
      for (int cell = language::first_cell(test, location); cell < language::first_cell(test, location.plus(1));
           ++cell) {
        kernel.cells[cell].readers |= unsigned{uses[location].read} << thread;
        kernel.cells[cell].writers |= unsigned{uses[location].written} << thread;
      }
    }
  }
  for (const language::Observed& observed : test.observed)
    kernel.columns.push_back({observed.thread, observed.in_memory() ? int{cell_of(test, observed)} : 0,
                              language::has_pointers(test) && language::type_of(test, observed).bits == 64});
  kernel.has_loops = std::ranges::any_of(test.threads, language::has_loop);
  kernel.is_forbidden = [test](const hardware::RawState& raw) {
    return language::is_forbidden(test, typed_state(test, raw));
  };
  describe_goals(test, kernel);
  return kernel;
}

// The probe shows what this compiler, with these flags, makes of C's acquire load.
AcquireLoad weakest_acquire_load(const language::Test& test, const void* probe) {
  static const language::Tags weak_acquire = language::Tags::named("Q");
  const AcquireLoad compiled = acquire_load_in(probe);
  AcquireLoad weakest = AcquireLoad::none;
  if (compiled == AcquireLoad::none) return weakest;
  const language::FlatTest flat = language::lower(test, language::Mapping::compiled);
  for (const language::FlatThread& thread : flat.threads) {
    for (const language::Op& op : thread.ops) {
      if (op.kind != language::Op::Kind::load || !language::acquires(op.order)) continue;
      if (op.tags.has(weak_acquire)) return AcquireLoad::ldapr;
      weakest =
          std::max(weakest, flat.is_compiled() && op.order == language::Order::acquire ? compiled : AcquireLoad::ldar);
    }
  }
  return weakest;
}

}  // namespace

language::State typed_state(const language::Test& test, const hardware::RawState& raw) {
  language::State state;
  for (std::size_t i = 0; i < raw.size(); ++i)
    state.push_back(language::wrap(raw[i], language::type_of(test, test.observed[i])));
  return state;
}

void require_native(const language::Test& test) {
  const std::string_view here = native_architecture;
  if (test.dialect->runs_on(here)) return;
  throw EnvironmentError(
      fmt::format("{} is {}, which this {} machine cannot run; `fenceline check` works for it anywhere", test.name,
                  language::kind_of_code(*test.dialect), here));
}

bool KernelLoader::is_built_in(const std::vector<abi::ThreadSource>& threads) const {
  return choice_.command.empty() && choice_.flags.empty() &&
         std::ranges::all_of(threads, [](const abi::ThreadSource& thread) { return find_built_in(thread.symbol); });
}

std::vector<abi::ThreadSource> KernelLoader::paused_threads(const language::Test& test) const {
  return with_pauses_ ? language::generate_threads(language::paused_form(test)) : std::vector<abi::ThreadSource>{};
}

abi::ThreadBody KernelLoader::body_of(const abi::ThreadSource& thread, bool built_in,
                                      std::vector<std::shared_ptr<void>>& libraries) const {
  if (built_in) {
    const abi::BuiltInThread* found = find_built_in(thread.symbol);
    return found ? found->body : nullptr;
  }
  const hardware::CompiledThread& compiled = compiled_.at(thread.symbol);
  libraries.push_back(compiled.library);
  return reinterpret_cast<abi::ThreadBody>(compiled.entry);
}

void KernelLoader::prepare(const std::vector<const language::Test*>& tests) {
  std::vector<abi::ThreadSource> missing;
  for (const language::Test* test : tests) {
    std::vector<abi::ThreadSource> threads;
    try {
      threads = language::generate_threads(*test);
    } catch (const BadInput&) {
      continue;  // `load` tells why, so that this test does not stop the others
    }
    if (is_built_in(threads)) {
      used_built_in_ = true;
      continue;
    }
    std::ranges::move(paused_threads(*test), std::back_inserter(threads));
    for (const abi::ThreadSource& thread : threads)
      if (!compiled_.contains(thread.symbol)) missing.push_back(thread);
  }
  if (missing.empty()) return;
  try {
    if (!cache_) {
      const fs::path folder = user_cache_folder();
      cache_.emplace(hardware::find_compiler(choice_.command, choice_.flags), language::kernel_prelude(), folder,
                     folder_that_runs_code(folder));
    }
    compiled_.merge(cache_->get(missing));
  } catch (const Error& error) {
    for (const abi::ThreadSource& thread : missing) compiled_[thread.symbol] = {.error = error.what()};
  }
}

LoadedKernel KernelLoader::load(const language::Test& test) {
  require_native(test);
  prepare({&test});
  const std::vector<abi::ThreadSource> threads = language::generate_threads(test);
  LoadedKernel loaded{.kernel = describe_memory(test), .built_in = is_built_in(threads)};
  const void* probe = reinterpret_cast<const void*>(fenceline_acquire_probe);
  const auto add_listing = [&](std::string_view listing) {
    loaded.machine_code += language::annotated_listing(listing, test, test.threads[loaded.kernel.threads.size() - 1]);
    loaded.listings.emplace_back(listing);
    loaded.has_listing |= !listing.empty();
  };
  auto libraries = std::make_shared<std::vector<std::shared_ptr<void>>>();
  for (const abi::ThreadSource& thread : threads) {
    loaded.machine_code += fmt::format("P{}:\n", loaded.kernel.threads.size());
    loaded.kernel.threads.push_back(body_of(thread, loaded.built_in, *libraries));
    if (loaded.built_in) {
      add_listing(find_built_in(thread.symbol)->listing);
      continue;
    }
    const hardware::CompiledThread& compiled = compiled_.at(thread.symbol);
    if (!compiled.entry) throw EnvironmentError(fmt::format("{}: {}", test.name, compiled.error));
    add_listing(compiled.listing);
    probe = hardware::find_symbol(compiled, "fenceline_acquire_probe");
  }
  for (const abi::ThreadSource& thread : paused_threads(test))
    loaded.kernel.paused_threads.push_back(body_of(thread, loaded.built_in, *libraries));
  if (has(loaded.kernel.paused_threads, abi::ThreadBody{})) loaded.kernel.paused_threads.clear();
  loaded.kernel.pause_points = pause_points_in(language::paused_form(test));
  loaded.kernel.context = libraries;
  loaded.acquire_load = weakest_acquire_load(test, probe);
  return loaded;
}

std::string KernelLoader::compiler_version() const {
  Strings versions;
  if (used_built_in_ || !cache_) versions.emplace_back(FENCELINE_BUILD_COMPILER);
  if (cache_) add_once(versions, cache_->compiler().version);
  return join(versions, " and ");
}

}  // namespace fenceline::experiment
