#include "simulator/driver/workers.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <atomic>
#include <cstring>

#include "base/machine/scheduler.hpp"
#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "base/support/process.hpp"
#include "simulator/protocol/protocol_json.hpp"

namespace fenceline::simulator {

namespace {

constexpr std::size_t longest_output = 2000;
constexpr std::size_t most_outputs = 200;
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
  std::ranges::stable_sort(whole.outputs, std::greater(), &record::ProgramOutput::count);
  if (whole.outputs.size() == 1 && whole.outputs[0].text.empty()) whole.outputs.clear();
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
    if (&part == &*first) continue;
    whole.report.executions += part.report.executions;
    whole.report.left_threads += part.report.left_threads;
    whole.report.discarded += part.report.discarded;
    whole.report.has_more_outputs |= part.report.has_more_outputs;
    whole.report.seconds = std::max(whole.report.seconds, part.report.seconds);
  }
  merge_outputs(std::move(outputs), whole.report);
  return whole;
}

}  // namespace

Answer ask(const BuiltProgram& program, const Request& request, int most_processes) {
  Request shared = request;
  shared.stride = most_processes;
  if (request.executions > 0)
    shared.stride = std::clamp<std::uint64_t>(request.executions / least_share, 1, shared.stride);
  shared.finish_line = (program.executable.parent_path() / "finish-line").string();
  write_file(shared.finish_line, std::string(sizeof(std::uint64_t), '\xff'));
  std::vector<Answer> parts(shared.stride);
  std::atomic<std::size_t> next = 0;
  run_in_parallel(count_of(parts), [&] {
    const std::size_t index = next++;
    Request own = shared;
    own.first += index;
    if (own.executions > 0) own.executions = (own.executions - index + own.stride - 1) / own.stride;
    parts[index] = ask_one(program, own);
  });
  return merged(parts);
}

}  // namespace fenceline::simulator
