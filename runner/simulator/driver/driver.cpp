#include "simulator/driver/driver.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <cstring>

#include "base/support/errors.hpp"
#include "base/support/process.hpp"
#include "simulator/protocol/protocol_json.hpp"

namespace fenceline::simulator {
namespace {

constexpr std::size_t longest_output = 2000;

std::string memory_limit_words() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return "";
  return fmt::format(
      "the simulator reserves much address space, and ulimit -v allows {} MB; probably for that reason, ",
      limit.rlim_cur >> 20);
}

Answer ask(const BuiltProgram& program, const Request& request) {
  const fs::path file = program.executable.parent_path() / "request.json";
  write_file(file, record::json_text(record::to_json_value(request)));
  const ProcessResult result =
      run_process({program.executable.string()}, {fmt::format("{}={}", request_variable, file.string())});
  const std::string output =
      result.output.substr(result.output.size() - std::min(result.output.size(), longest_output));
  const record::Json answer = record::parse_json(read_file(file));
  if (result.exit_code != 0 || !answer.contains("stop"))
    throw BadInput(fmt::format(
        "{}the program left the simulation ({}) {}", memory_limit_words(),
        result.signal != 0 ? strsignal(result.signal) : fmt::format("status {}", result.exit_code), trim(output)));
  Answer given{record::from_json_value<Report>(answer), output};
  if (given.report.stop == record::Cause::own_bug) throw std::logic_error(given.report.bug);
  return given;
}

}  // namespace

Answer simulate(const BuiltProgram& program, const Request& request) {
  Request search = request;
  search.explains = false;
  Answer found = ask(program, search);
  if (!found.report.failure || !request.explains) return found;

  Request replay = request;
  replay.first += found.report.executions - 1;
  replay.executions = 1;
  Answer again = ask(program, replay);
  again.report.executions = found.report.executions;
  again.report.seconds = found.report.seconds;
  if (!again.report.failure) again.report.stop = record::Cause::does_not_repeat;
  return again;
}

record::ProgramCheck check_of(const std::string& name, const BuiltProgram& program, const Request& request,
                              const Answer& given) {
  const Report& report = given.report;
  record::ProgramCheck check{.file = name,
                             .failure = report.failure,
                             .executions = report.executions,
                             .seed = request.seed,
                             .seconds = report.seconds,
                             .stop = report.stop,
                             .blind_spots = program.blind_spots,
                             .bad_exits = report.bad_exits,
                             .output = given.output,
                             .finding = report.finding};
  if (check.failure && !check.blind_spots.unseen.empty()) {
    check.stop = record::Cause::unseen_synchronisation;
    check.failure.reset();
  }
  return check;
}

}  // namespace fenceline::simulator
