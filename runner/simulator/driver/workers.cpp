#include "simulator/driver/workers.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <atomic>
#include <cstring>
#include <future>

#include "base/machine/scheduler.hpp"
#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "base/support/process.hpp"
#include "simulator/protocol/noticeboard.hpp"
#include "simulator/protocol/protocol_json.hpp"

namespace fenceline::simulator {

namespace {

constexpr std::size_t longest_output = 2000;
constexpr std::size_t most_outputs = 200;
constexpr std::chrono::milliseconds time_between_notices{250};
// Starting a process takes about as long as this many executions.
constexpr std::uint64_t least_share = 200;

std::string memory_limit_words() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return "";
  return fmt::format(
      "the simulator reserves much address space, and ulimit -v allows {} MB; probably for that reason, ",
      limit.rlim_cur >> 20);
}

Answer ask_one(const BuiltProgram& program, const Request& request) {
  const fs::path file =
      program.executable.parent_path() / fmt::format("request-{}.json", request.first % request.stride);
  write_file(file, record::json_text(record::to_json_value(request)));
  Strings command{program.executable.string()};
  command.insert(command.end(), program.arguments.begin(), program.arguments.end());
  // What the loader binds lazily it would bind again in every execution.
  const ProcessResult result =
      run_process(command, {fmt::format("{}={}", request_variable, file.string()), "LD_BIND_NOW=1"});
  const std::string output =
      result.output.substr(result.output.size() - std::min(result.output.size(), longest_output));
  const record::Json answer = record::parse_json(read_file(file));
  if (result.exit_code != 0 || !answer.contains("stop"))
    throw BadInput(fmt::format(
        "{}the program left the simulation ({}) {}", memory_limit_words(),
        result.signal != 0 ? strsignal(result.signal) : fmt::format("status {}", result.exit_code), trim(output)));
  Answer given{record::from_json_value<Report>(answer), output};
  if (given.report.stop == record::Cause::own_bug) throw std::logic_error(given.report.detail);
  return given;
}

// An output needs weak memory if no plain interleaving gave it, and those have stopped giving new ones. That is so when
// none of theirs has come only once, by Good and Turing's estimate.
void mark_weak_outputs(Report& report) {
  constexpr std::uint64_t least_sample = 50;
  std::uint64_t in_order = 0;
  for (const record::ProgramOutput& output : report.outputs) in_order += output.in_order;
  if (report.has_more_outputs || in_order < least_sample ||
      find_first(report.outputs, [](const record::ProgramOutput& output) { return output.in_order == 1; }))
    return;
  for (record::ProgramOutput& output : report.outputs) output.needs_weak_memory = output.in_order == 0;
}

// A proof has every execution once, so the sample adds only what it alone has printed.
void take_outputs_of_proof(const Report& prover, Report& whole) {
  std::vector<record::ProgramOutput> outputs = prover.proved_outputs;
  std::ranges::sort(outputs, {}, &record::ProgramOutput::first);
  for (record::ProgramOutput& output : outputs) output.needs_weak_memory = output.in_order == 0;
  for (const record::ProgramOutput& sampled : whole.outputs)
    if (!whole.has_more_outputs && !find_first(outputs, [&](const auto& one) { return one.text == sampled.text; })) {
      outputs.push_back(sampled);
      whole.proof.hides_outputs = true;
    }
  whole.has_more_outputs |= outputs.size() > most_outputs;
  outputs.resize(std::min(outputs.size(), most_outputs));
  whole.outputs = std::move(outputs);
}

void merge_outputs(std::vector<record::ProgramOutput> all, Report& whole) {
  std::ranges::sort(all, {}, &record::ProgramOutput::first);
  whole.outputs.clear();
  for (const record::ProgramOutput& output : all) {
    if (auto* known = find_first(whole.outputs, [&](const auto& other) { return other.text == output.text; })) {
      known->count += output.count;
      known->in_order += output.in_order;
    } else if (whole.outputs.size() < most_outputs) {
      whole.outputs.push_back(output);
    } else {
      whole.has_more_outputs = true;
    }
  }
  mark_weak_outputs(whole);
}

Answer merged(const std::vector<Answer>& parts) {
  const auto precedence = [](const Answer& part) {
    const Report& report = part.report;
    const bool is_decisive =
        report.failure || (report.stop != record::Cause::none && report.stop != record::Cause::too_long);
    return std::tuple(!is_decisive, report.stop == record::Cause::none, report.number);
  };
  const auto first = std::ranges::min_element(parts, {}, precedence);
  Answer whole = *first;
  std::vector<record::ProgramOutput> outputs;
  for (const Answer& part : parts) {
    outputs.insert(outputs.end(), part.report.outputs.begin(), part.report.outputs.end());
    if (!whole.report.buffering_race) whole.report.buffering_race = part.report.buffering_race;
    if (&part == &*first) continue;
    whole.report.executions += part.report.executions;
    whole.report.left_threads += part.report.left_threads;
    whole.report.discarded += part.report.discarded;
    whole.report.has_more_outputs |= part.report.has_more_outputs;
    whole.report.seconds = std::max(whole.report.seconds, part.report.seconds);
  }
  Report& report = whole.report;
  merge_outputs(std::move(outputs), report);
  report.proof = parts[0].report.proof;
  const bool has_ended = report.failure || report.stop != record::Cause::none;
  if (has_ended && report.proof.is_complete()) report.proof.gap = record::ProofGap::out_of_time;
  if (report.proof.is_complete()) take_outputs_of_proof(parts[0].report, report);
  std::ranges::stable_sort(report.outputs, std::greater(), &record::ProgramOutput::count);
  if (report.outputs.size() == 1 && report.outputs[0].text.empty()) report.outputs.clear();
  return whole;
}

}  // namespace

Answer ask(const BuiltProgram& program, const Request& request, int most_processes, const ProofProgress& progress) {
  Request shared = request;
  shared.stride = most_processes;
  if (request.executions > 0)
    shared.stride = std::clamp<std::uint64_t>(request.executions / least_share, 1, shared.stride);
  shared.noticeboard = (program.executable.parent_path() / "noticeboard").string();
  write_file(shared.noticeboard, std::string(sizeof(Noticeboard), '\0'));
  const auto board = map_noticeboard(shared.noticeboard);
  std::construct_at(board.get());
  std::vector<Answer> parts(shared.stride);
  std::atomic<std::size_t> next = 0;
  const auto ask_next = [&] {
    const std::size_t index = next++;
    Request own = shared;
    own.first += index;
    if (own.executions > 0) own.executions = (own.executions - index + own.stride - 1) / own.stride;
    if (index > 0) own.drop_proof();
    parts[index] = ask_one(program, own);
  };
  std::future<void> all = std::async(std::launch::async, [&] { run_in_parallel(count_of(parts), ask_next); });
  while (all.wait_for(time_between_notices) == std::future_status::timeout)
    if (progress && board->proved > 0) progress(board->proved, board->share_proved);
  all.get();
  return merged(parts);
}

}  // namespace fenceline::simulator
