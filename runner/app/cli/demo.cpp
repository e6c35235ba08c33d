#include <fmt/format.h>
#include <unistd.h>

#include <utility>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/serve.hpp"
#include "app/cli/shared_options.hpp"
#include "app/lesson/lesson.hpp"
#include "base/machine/processor.hpp"
#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "experiment/selection/catalogue.hpp"

namespace fenceline::app {
namespace {

// On a terminal, it waits for Enter between parts and before the screen would scroll.
class Pager {
 public:
  explicit Pager(const std::atomic<bool>& interrupted) : interrupted_(interrupted) {}

  void show(const std::string& text, std::size_t width) {
    for (const std::string& line : split_lines(text)) {
      const int height = 1 + static_cast<int>(display_width(line) > width && !contains(line, "\x1b"));
      if (lines_ + height > terminal_rows() - 2) pause();
      if (interrupted_) return;
      print(line + "\n");
      lines_ += height;
    }
  }

  void pause() {
    if (!waits_ || std::exchange(lines_, 0) == 0 || interrupted_) return;
    print("[Enter] ");
    char key = 0;
    while (key != '\n' && read(STDIN_FILENO, &key, 1) == 1) {
    }
    // The end of input means: run straight through.
    waits_ = key == '\n';
    if (!waits_) print("\n");
    if (waits_ && stdout_style().colour) print("\x1b[A\r\x1b[K");
  }

  bool waits() const { return waits_; }

 private:
  const std::atomic<bool>& interrupted_;
  bool waits_ = is_terminal(STDIN_FILENO) && is_terminal(STDOUT_FILENO);
  int lines_ = 0;
};

void show_counter(const experiment::Job& /*job*/, double /*done*/, const experiment::Progress& progress) {
  show_status(fmt::format("  {:>13} tries {:>13} forbidden{}", with_commas(progress.iterations),
                          with_commas(progress.forbidden),
                          progress.stuck ? fmt::format(" {:>11} stuck", with_commas(progress.stuck)) : ""));
}

int demo(const Arguments& arguments) {
  if (arguments.has("web")) return demo_on_the_web(arguments);
  if (arguments.has("port") || arguments.has("phones")) throw BadInput("--port and --phones go with --web");
  ConsoleMessages messages;
  experiment::RunRequest request = run_request(arguments);
  Pager pager(*request.interrupted);
  request.on_progress = show_counter;
  // A class needs time to watch the counter rise.
  if (!request.iterations && !request.seconds) request.seconds = pager.waits() ? 3 : 0.5;
  const report::Style style = style_for(arguments);
  const Stage stage{style, [&](const std::string& text) { pager.show(text, style.width); }, [&] { pager.pause(); }};
  int status = 0;
  for (const experiment::Job& job : lessons_for(arguments, messages))
    if (!*request.interrupted) status = std::max(status, teach(job, request, stage, messages));
  if (*request.interrupted) return 130;
  return status == 0 && messages.had_error ? 2 : status;
}

}  // namespace

// x86 never fails MP, so there the lesson goes on to the store with which it does.
std::vector<experiment::Job> lessons_for(const Arguments& arguments, const experiment::Messages& messages) {
  const experiment::VariantLists lists = variant_lists(arguments);
  std::vector<experiment::Job> jobs;
  for (const experiment::SelectedTest& selected :
       experiment::select_tests(arguments.words.empty() ? experiment::core_tests() : arguments.words, messages)) {
    jobs.push_back(experiment::one_variant(selected, lists));
    if (!selected.entry || selected.test.name != "MP" || has(arguments.words, "MP+stream")) continue;
    const experiment::Job sequel = experiment::select_one({"MP+stream"}, {}, messages);
    if (sequel.test.dialect->runs_on(native_architecture)) jobs.push_back(sequel);
  }
  return jobs;
}

Command demo_command() {
  return {"demo",
          "[TEST...]",
          "Break a test, explain it and fix it, in front of a class. On a terminal it waits for Enter between the "
          "parts. The default is a tour of "
          "SB, MP, peterson and dekker.",
          "fenceline demo peterson",
          joined({{{"web", "", "a live page for the projector, on which a click puts a fence in or takes it out"},
                   {"port", "N", "for that page; the default is any that is free"},
                   {"phones", "FOLDER",
                    fmt::format("show the counts that `serve` saved here ({})", default_results_folder)}},
                  details_option("also show every step, and how each run was timed"),
                  variant_options(),
                  run_options()}),
          demo};
}

}  // namespace fenceline::app
