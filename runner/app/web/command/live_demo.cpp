// The work of `demo --web`.
#include <unistd.h>

#include <csignal>

#include "app/cli/console.hpp"
#include "app/cli/serve.hpp"
#include "app/cli/shared_options.hpp"
#include "app/web/live/routes.hpp"
#include "record/file/result_file.hpp"

namespace fenceline::app {

namespace {

OthersResults others_results(const Arguments& arguments, const experiment::Messages& messages) {
  OthersResults others = record::published_results();
  const fs::path folder = arguments.get("phones").value_or(default_results_folder);
  std::error_code error;
  const fs::directory_iterator files(folder, error);
  if (error && arguments.has("phones"))
    throw BadInput("cannot read the folder '" + folder.string() + "': " + error.message());
  for (const fs::path& file : files) {
    if (file.extension() != ".json") continue;
    try {
      record::Results results = record::read_results(read_file(file), file.string());
      std::erase_if(results.runs, [](const record::RunRecord& run) { return run.fingerprint.empty(); });
      if (results.machine.is_browser()) others.push_back(std::move(results));
    } catch (const Error& refusal) {
      messages.warn(refusal.what());
    }
  }
  return others;
}

}  // namespace

int demo_on_the_web(const Arguments& arguments) {
  ConsoleMessages messages;
  if (arguments.has("iterations") || arguments.has("time"))
    throw BadInput("the live page counts until its test is changed, so it takes neither -n nor -t");
  const experiment::RunRequest request = run_request(arguments);
  const HttpOptions options = live_options(port_of(arguments));
  std::vector<experiment::Job> jobs = lessons_for(arguments, messages);
  if (messages.had_error) return 2;

  const std::unique_ptr<HttpServer> server = open_server(options);
  LiveStage stage(std::move(jobs), request, others_results(arguments, messages));
  const LiveRoutes routes(stage, server->origin());
  std::signal(SIGPIPE, SIG_IGN);
  server->start([&](const HttpRequest& http) { return routes.answer(http); });
  write_all(STDOUT_FILENO,
            routes.url() + "\nOpen this address in a browser on this machine. Ctrl-C stops the server.\n");
  stage.work();
  // Waiting for the connections would let one stalled client keep the server alive.
  std::_Exit(status_after_signals(0));
}

}  // namespace fenceline::app
