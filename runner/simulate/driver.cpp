#include "simulate/driver.hpp"

#include <fmt/format.h>

#include <cstring>

#include "simulate/protocol_json.hpp"
#include "support/numbers.hpp"
#include "support/process.hpp"

namespace fenceline::simulation {
namespace {

constexpr std::size_t longest_output = 2000;

Finding ask(const BuiltProgram& program, const Request& request) {
  const fs::path file = program.executable.parent_path() / "request.json";
  write_file(file, json_text(to_json_value(request)));
  const ProcessResult result =
      run_process({program.executable.string()}, {fmt::format("{}={}", request_variable, file.string())});
  const std::string output =
      result.output.substr(result.output.size() - std::min(result.output.size(), longest_output));
  const Json answer = Json::parse(read_file(file), nullptr, false);
  if (result.exit_code != 0 || !answer.contains("stop"))
    throw std::runtime_error(fmt::format(
        "the program left the simulation ({}) {}",
        result.signal != 0 ? strsignal(result.signal) : fmt::format("status {}", result.exit_code), trim(output)));
  return {from_json_value<Report>(answer), output};
}

}  // namespace

Finding simulate(const BuiltProgram& program, const Request& request) {
  Request search = request;
  search.explains = false;
  Finding found = ask(program, search);
  if (!found.report.failure || !request.explains) return found;

  Request replay = request;
  replay.first += found.report.executions - 1;
  replay.executions = 1;
  Finding again = ask(program, replay);
  again.report.executions = found.report.executions;
  again.report.seconds = found.report.seconds;
  if (!again.report.failure)
    again.report.stop =
        "one execution failed, but not when it was run again by itself. The program depends on something outside it, "
        "such as a file or an address";
  return again;
}

ProgramCheck check_of(const std::string& name, const BuiltProgram& program, const Request& request,
                      const Finding& finding) {
  const Report& report = finding.report;
  ProgramCheck check{name,        report.failure,   report.executions, request.seed,      report.seconds,
                     report.stop, program.cautions, finding.output,    report.explanation};
  if (report.bad_exits > 0)
    check.cautions.push_back(
        fmt::format("it ended with a status other than 0 in {}, which is not counted as a failure; use assert",
                    counted(report.bad_exits, "execution")));
  if (program.unseen.empty()) return check;
  const std::string unseen = "the simulation cannot see " + join_in_words(program.unseen, "or");
  if (check.failure) {
    check.stop = fmt::format("{}, so what it found may be a false alarm. {}", unseen, check.explanation.headline);
    check.failure.reset();
  } else {
    check.cautions.push_back(unseen + ", so a failure there would be missed");
  }
  return check;
}

}  // namespace fenceline::simulation
