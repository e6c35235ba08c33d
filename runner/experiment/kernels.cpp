#include "experiment/kernels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "codegen/listing.hpp"
#include "configuration.hpp"
#include "experiment/built_in_kernels.hpp"
#include "machine/folders.hpp"
#include "machine/processor.hpp"
#include "program/operations.hpp"
#include "support/lookup.hpp"

namespace fenceline {
namespace {

const BuiltInThread* find_built_in(const std::string& symbol) {
  const auto threads = built_in_threads();
  const auto found = std::lower_bound(threads.begin(), threads.end(), symbol,
                                      [](const BuiltInThread& t, const std::string& s) { return t.symbol < s; });
  return found != threads.end() && found->symbol == symbol ? &*found : nullptr;
}

struct ConditionPart {
  Proposition proposition;
  bool must_hold = true;
};

// Splits a condition into parts that must all be so.
void add_goals(const Proposition& proposition, bool must_hold, std::vector<ConditionPart>& goals) {
  using Kind = Proposition::Kind;
  if (proposition.kind == Kind::negation) return add_goals(proposition.parts[0], !must_hold, goals);
  const bool is_list = proposition.kind == Kind::all || proposition.kind == Kind::any;
  if (proposition.kind == (must_hold ? Kind::all : Kind::any) || (is_list && proposition.parts.size() == 1)) {
    for (const Proposition& part : proposition.parts) add_goals(part, must_hold, goals);
  } else {
    goals.push_back({proposition, must_hold});
  }
}

void describe_goals(const Program& program, Kernel& kernel) {
  std::vector<ConditionPart> goals;
  add_goals(program.filter, true, goals);
  add_goals(program.condition, program.quantifier != Quantifier::forall, goals);
  kernel.goals = std::min(count_of(goals), most_goals);
  kernel.goals_met = [program, goals](const RawState& raw) {
    const State state = typed_state(program, raw);
    unsigned missed = 0;
    for (int goal = 0; goal < count_of(goals); ++goal)
      if (holds(goals[goal].proposition, state) != goals[goal].must_hold) missed |= 1U << goal % most_goals;
    return static_cast<Goals>(~missed & ((1U << std::min(count_of(goals), most_goals)) - 1));
  };
}

void describe_cells(const Program& program, Kernel& kernel) {
  const bool is_packed =
      packs_arrays(program) && (has_pointers(program) || std::ranges::any_of(program.locations, &Location::is_array));
  for (int index = 0; index < count_of(program.locations); ++index) {
    const Location& location = program.locations[index];
    const int width = location.type.bytes();
    // Twice the room, so that the address just past one location is not that of another.
    const std::size_t room = is_packed ? std::bit_ceil(2 * location.initial.size() * width) : width;
    kernel.cell_size = std::max(kernel.cell_size, room);
    for (int element = 0; element < count_of(location.initial); ++element) {
      const Value value = location.initial[element];
      Cell& cell =
          kernel.cells.emplace_back(Cell{static_cast<std::uint64_t>(wrap(value, {location.type.bits, false}))});
      if (!is_packed) continue;
      cell.width = width;
      cell.element = element;
      if (element == 0 && location.escapes) cell.name = address_of(index);
      if (const auto target = location_of(value); target && *target < count_of(program.locations)) {
        cell.points_to = first_cell(program, *target);
        cell.initial = offset_of(value);
      }
    }
  }
}

Kernel describe_memory(const Program& program) {
  Kernel kernel;
  describe_cells(program, kernel);
  for (int thread = 0; thread < count_of(program.threads); ++thread) {
    const std::vector<LocationUse> uses = location_use(program, program.threads[thread]);
    for (int location = 0; location < count_of(uses); ++location) {
      for (int cell = first_cell(program, location); cell < first_cell(program, location + 1); ++cell) {
        kernel.cells[cell].readers |= unsigned{uses[location].read} << thread;
        kernel.cells[cell].writers |= unsigned{uses[location].written} << thread;
      }
    }
  }
  for (const Observed& observed : program.observed)
    kernel.columns.push_back({observed.thread,
                              observed.in_memory() ? first_cell(program, observed.index) + observed.element : 0,
                              has_pointers(program) && type_of(program, observed).bits == 64});
  kernel.has_loops = std::ranges::any_of(program.threads, has_loop);
  kernel.is_forbidden = [program](const RawState& raw) { return is_forbidden(program, typed_state(program, raw)); };
  describe_goals(program, kernel);
  return kernel;
}

// The probe shows what this compiler, with these flags, makes of C's acquire load.
AcquireLoad weakest_acquire_load(const Program& program, const void* probe) {
  static const Tags weak_acquire = Tags::named("Q");
  const AcquireLoad compiled = acquire_load_in(probe);
  AcquireLoad weakest = AcquireLoad::none;
  if (compiled == AcquireLoad::none) return weakest;
  const FlatProgram flat = lower(program, Mapping::compiled);
  for (const FlatThread& thread : flat.threads) {
    for (const Op& op : thread.ops) {
      if (op.kind != Op::Kind::load || !acquires(op.order)) continue;
      if (op.tags.has(weak_acquire)) return AcquireLoad::ldapr;
      weakest = std::max(weakest, flat.is_compiled() && op.order == Order::acquire ? compiled : AcquireLoad::ldar);
    }
  }
  return weakest;
}

}  // namespace

State typed_state(const Program& program, const RawState& raw) {
  State state;
  for (std::size_t i = 0; i < raw.size(); ++i) state.push_back(wrap(raw[i], type_of(program, program.observed[i])));
  return state;
}

void require_native(const Program& program) {
  const std::string_view here = native_architecture;
  if (!program.dialect->is_assembly() || program.dialect->architecture == here) return;
  throw std::runtime_error(
      fmt::format("{} is {} assembly, which this {} machine cannot run; `fenceline check` works for it anywhere",
                  program.name, program.dialect->name, here));
}

bool KernelLoader::is_built_in(const std::vector<ThreadSource>& threads) const {
  return choice_.program.empty() && choice_.flags.empty() &&
         std::ranges::all_of(threads, [](const ThreadSource& thread) { return find_built_in(thread.symbol); });
}

void KernelLoader::prepare(const std::vector<const Program*>& programs) {
  std::vector<ThreadSource> missing;
  for (const Program* program : programs) {
    const std::vector<ThreadSource> threads = generate_threads(*program);
    if (is_built_in(threads)) {
      used_built_in_ = true;
      continue;
    }
    for (const ThreadSource& thread : threads)
      if (!compiled_.contains(thread.symbol)) missing.push_back(thread);
  }
  if (missing.empty()) return;
  try {
    if (!cache_) {
      const fs::path folder = user_cache_folder();
      cache_.emplace(find_compiler(choice_.program, choice_.flags), folder, folder_that_runs_code(folder));
    }
    compiled_.merge(cache_->get(missing));
  } catch (const std::runtime_error& error) {
    for (const ThreadSource& thread : missing) compiled_[thread.symbol] = {.error = error.what()};
  }
}

LoadedKernel KernelLoader::load(const Program& program) {
  require_native(program);
  prepare({&program});
  const std::vector<ThreadSource> threads = generate_threads(program);
  LoadedKernel loaded{describe_memory(program), "", is_built_in(threads)};
  const void* probe = reinterpret_cast<const void*>(fenceline_acquire_probe);
  const auto add_listing = [&](std::string_view listing) {
    loaded.machine_code += annotated_listing(listing, program, program.threads[loaded.kernel.threads.size() - 1]);
    loaded.has_listing |= !listing.empty();
  };
  auto libraries = std::make_shared<std::vector<std::shared_ptr<void>>>();
  for (const ThreadSource& thread : threads) {
    loaded.machine_code += fmt::format("P{}:\n", loaded.kernel.threads.size());
    if (loaded.built_in) {
      loaded.kernel.threads.push_back(find_built_in(thread.symbol)->body);
      add_listing(find_built_in(thread.symbol)->listing);
      continue;
    }
    const CompiledThread& compiled = compiled_.at(thread.symbol);
    if (!compiled.entry) throw std::runtime_error(fmt::format("{}: {}", program.name, compiled.error));
    loaded.kernel.threads.push_back(reinterpret_cast<abi::ThreadBody>(compiled.entry));
    add_listing(compiled.listing);
    libraries->push_back(compiled.library);
    probe = find_symbol(compiled, "fenceline_acquire_probe");
  }
  loaded.kernel.context = libraries;
  loaded.acquire_load = weakest_acquire_load(program, probe);
  return loaded;
}

std::string KernelLoader::compiler_version() const {
  Strings versions;
  if (used_built_in_ || !cache_) versions.emplace_back(FENCELINE_BUILD_COMPILER);
  if (cache_) add_once(versions, cache_->compiler().version);
  return join(versions, " and ");
}

}  // namespace fenceline
