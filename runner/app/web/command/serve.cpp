// The work of `serve`.
#include "app/cli/serve.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <mutex>
#include <thread>

#include "app/cli/console.hpp"
#include "app/cli/shared_options.hpp"
#include "app/web/browser/server.hpp"
#include "base/machine/wsl.hpp"
#include "base/support/errors.hpp"
#include "base/support/files.hpp"
#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "experiment/selection/catalogue.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::app {
namespace {

// The class waits while the host measures.
constexpr double host_seconds = 3;

constexpr const char* wsl_advice =
    "no phone can reach this address, because WSL keeps Linux behind NAT. On Windows 11, put the lines [wsl2] and "
    "networkingMode=mirrored into .wslconfig in your Windows user folder, run `wsl --shutdown`, and let the port "
    "through "
    "the firewall. Otherwise use --export and any HTTPS host. docs/phones.md has the steps";

HttpOptions http_options(const Arguments& arguments) {
  if (arguments.has("cert") != arguments.has("key")) throw BadInput("give both --cert and --key");

  for (const char* file : {"cert", "key"})
    if (arguments.has(file)) read_file(*arguments.get(file), 1);
  const std::string address = arguments.get("listen").value_or("127.0.0.1");
  if (trim(address).empty()) throw BadInput("--listen needs an address; 0.0.0.0 stands for all of this machine's");
  return with_site_rules({address, port_of(arguments), arguments.has("listen") || arguments.has("cert"),
                          arguments.get("cert").value_or(""), arguments.get("key").value_or("")});
}

std::string offer_words(const experiment::Offer& offer) {
  std::map<std::string, Strings> titles_by_reason;
  for (const experiment::LeftOut& variant : offer.left_out) titles_by_reason[variant.reason].push_back(variant.title);
  std::string text = fmt::format("Each device runs {}.", counted(offer.variants.size(), "variant"));
  for (const auto& [reason, titles] : titles_by_reason)
    text += fmt::format(" Left out, because {}: {}{}.", reason, titles[0],
                        titles.size() > 1 ? fmt::format(" and {} more", titles.size() - 1) : "");
  return text;
}

std::string network_words(const HttpOptions& options, const HttpServer& server) {
  if (!options.secure) return "Only this machine can join. For phones, add --listen 0.0.0.0.";
  if (server.fingerprint().empty())
    return "Phones will show a warning unless they trust your certificate for this address.";
  return "Phones will show a warning that the connection is not private, because the certificate was made here. In "
         "Chrome, tap Advanced and Proceed; in Safari, Show Details and visit this website; in Firefox, Advanced and "
         "Accept the Risk. Its SHA-256 is " +
         server.fingerprint();
}

// With the port and the certificate of the last server in this folder, where it can have them.
std::unique_ptr<HttpServer> open_as_before(HttpOptions options, const ClassFolder& folder,
                                           const experiment::Messages& messages) {
  options.last_certificate = folder.kept("certificate");
  std::unique_ptr<HttpServer> server;
  if (const auto last_port = parse_unsigned(folder.kept("port")); last_port && options.port == 0) {
    HttpOptions as_before = options;
    as_before.port = static_cast<std::uint16_t>(*last_port);
    try {
      server = open_server(as_before);
    } catch (const EnvironmentError& error) {
      messages.warn(fmt::format("{}; devices that joined before need the new address", error.what()));
    }
  }
  if (!server) server = open_server(options);
  folder.keep("port", std::to_string(server->port()));
  if (!server->certificate().empty()) folder.keep("certificate", server->certificate());
  return server;
}

record::Results measure_host(const std::vector<experiment::Job>& jobs, experiment::RunRequest request,
                             const experiment::Messages& messages) {
  request.iterations.reset();
  request.seconds = std::clamp(host_seconds / count_of(jobs), 0.02, 0.2);
  return report::saved(experiment::run_experiment(jobs, request, messages));
}

void announce(const record::Results& device) {
  static std::mutex one_at_a_time;
  const std::lock_guard lock(one_at_a_time);
  // A closed pipe must not stop the class.
  write_all(STDOUT_FILENO, report::arrival_line(device));
}

}  // namespace

int serve(const Arguments& arguments) {
  ConsoleMessages messages;
  const experiment::RunRequest request = run_request(arguments);
  const experiment::VariantLists lists = variant_lists(arguments);
  const HttpOptions options = http_options(arguments);
  const report::Style style = stdout_style();
  const auto jobs = experiment::make_jobs(
      experiment::select_tests(arguments.words.empty() ? experiment::core_tests() : arguments.words, messages), lists,
      messages);
  if (messages.had_error) return 2;
  const experiment::Offer offer = experiment::make_offer(jobs, request);
  if (const auto folder = arguments.get("export")) {
    export_site(offer, *folder);
    print(
        style.paragraph(offer_words(offer)) +
        style.paragraph(fmt::format(
            "Put '{}' on any HTTPS host. Students download their results; `fenceline compare` joins them.", *folder)));
    return 0;
  }

  const std::string folder = arguments.get("output").value_or(default_results_folder);
  const ClassFolder class_folder(folder);
  const std::unique_ptr<HttpServer> server = open_as_before(options, class_folder, messages);
  // Before anyone is told where to join, so that measuring and serving never share the machine.
  record::Results host = measure_host(jobs, request, messages);
  if (host.interrupted) return 130;
  const std::string system = host.machine.kernel;
  Classroom classroom(offer, std::move(host), class_folder, messages);
  Routes routes(offer, classroom, server->origin(), class_folder.join_code(), announce, {messages.warn});

  std::signal(SIGPIPE, SIG_IGN);
  server->start([&](const HttpRequest& http) { return routes.answer(http); });
  write_all(STDOUT_FILENO, routes.join_url() + "\n" + report::qr_text(qr_code(routes.join_url()), style) +
                               "For the projector: " + routes.board_url() + "\n" +
                               style.paragraph(network_words(options, *server)) + style.paragraph(offer_words(offer)) +
                               style.paragraph(fmt::format(
                                   "Results are saved in '{}' as they arrive. Ctrl-C stops the server.", folder)));
  if (options.secure && is_behind_wsl_nat(system)) messages.warn(wsl_advice);
  while (!*request.interrupted) std::this_thread::sleep_for(std::chrono::milliseconds(50));
  classroom.close();
  // Waiting for the connections would let one stalled client keep the server alive.
  std::_Exit(status_after_signals(0));
}

}  // namespace fenceline::app
