// What `serve` shows on a terminal.
#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "record/verdict.hpp"
#include "report/phrases/wording.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::report {

std::string qr_text(const Strings& rows, const Style& style) {
  // The blocks are the light parts, as on a dark terminal; with colour, that is made certain.
  constexpr std::array blocks{"█", "▄", "▀", " "};
  std::string text;
  for (std::size_t y = 0; y < rows.size(); y += 2) {
    text += style.colour ? "\x1b[97;40m" : "";
    for (std::size_t x = 0; x < rows[y].size(); ++x)
      text += blocks.at((rows[y][x] == '#') + 2 * (y + 1 < rows.size() && rows[y + 1][x] == '#'));
    text += style.colour ? "\x1b[0m\n" : "\n";
  }
  return text;
}

std::string browser_violation_words() {
  return "A state outside the model: a fault in " + suspects_words(Judgement::Layer::browser) + ".";
}

std::string arrival_line(const Results& device) {
  Strings broken;
  for (const RunRecord& run : device.runs)
    if (run.forbidden > 0) add_once(broken, run.test);
  const bool violated = exit_status(device, false) == 1;
  const MachineRecord& machine = device.machine;
  return printable(
      fmt::format("Saved {} ({}, {}): {} failed.{}\n", machine.name.empty() ? "a device" : machine.name, machine.cpu,
                  machine.browser, broken.empty() ? "nothing" : join_in_words(broken),
                  violated ? " MODEL VIOLATED: a fault in " + suspects_words(Judgement::Layer::browser) + "." : ""));
}

}  // namespace fenceline::report
