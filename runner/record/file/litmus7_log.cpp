// Reads the logs of litmus7, and the summed logs that msum7 makes of them.
#include <fmt/format.h>

#include <cstdlib>
#include <utility>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "record/file/result_file.hpp"

namespace fenceline::record {
namespace {

struct Block {
  SavedRun run;
  std::string kind;  // Allowed, Forbidden or Required, perhaps cut short
  std::uint64_t announced_states = 0;
  std::optional<std::pair<std::uint64_t, std::uint64_t>> matching;  // how many satisfy the proposition, how many do not
  int line = 0;
};

// Drops what a terminal recording adds.
std::string without_escapes(std::string_view line) {
  std::string text;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] != '\x1b') {
      text += line[at];
    } else if (line.substr(at + 1).starts_with('[')) {
      at = std::min(line.find_first_not_of("0123456789;?", at + 2), line.size());
    }
  }
  return text;
}

// fenceline's own logs name a variant as "SB+relaxed+none".
void split_name(RunRecord& run, const std::string& name) {
  const Strings orders{"as-written", "plain", "volatile", "relaxed", "acq_rel", "seq_cst"};
  const Strings fences{"as-written", "none", "compiler", "acq_rel", "seq_cst"};
  Strings parts = split(name, '+');
  if (parts.size() > 2 && has(fences, parts.back()) && has(orders, parts[parts.size() - 2])) {
    run.fence = parts.back();
    run.order = parts[parts.size() - 2];
    parts.resize(parts.size() - 2);
  }
  run.test = join(parts, "+");
}

std::optional<Outcome> parse_outcome(std::string_view line) {
  const auto arrow = line.find('>');
  if (arrow == std::string_view::npos || arrow < 2 || (line[arrow - 1] != ':' && line[arrow - 1] != '*'))
    return std::nullopt;
  const auto count = parse_unsigned(trim(line.substr(0, arrow - 1)));
  if (!count) return std::nullopt;
  return Outcome{join(split_words(line.substr(arrow + 1)), " "), *count, line[arrow - 1] == '*'};
}

std::string bare(std::string text) {
  std::erase_if(text, [](char c) { return contains("[]() ", {&c, 1}); });
  return text;
}

// Old and summed logs mark no states. A plain conjunction can be matched here; for any other, only the total is known.
void mark_states(RunRecord& run) {
  const auto open = run.condition.find('(');
  if (open == std::string::npos || run.condition.starts_with("forall")) return;
  const Strings wanted = split(replace_all(bare(run.condition.substr(open)), "/\\", ";"), ';');
  for (Outcome& outcome : run.outcomes) {
    const Strings values = split(bare(outcome.state), ';');
    outcome.forbidden = std::ranges::all_of(wanted, [&](const std::string& value) { return has(values, value); });
  }
}

SavedRun finish(Block block) {
  SavedRun& run = block.run;
  const auto fail = [&](std::string_view problem) {
    throw BadInput(fmt::format("the test {} on line {} {}", run.test, block.line, problem));
  };
  if (run.outcomes.size() != block.announced_states)
    fail(fmt::format("announces {} states but lists {}; is the log truncated?", block.announced_states,
                     run.outcomes.size()));
  if (!block.matching) fail("has no 'Positive:' line; is the log truncated?");
  const auto [matching, others] = block.matching.value_or(std::pair(0, 0));
  for (const Outcome& outcome : run.outcomes) run.iterations = add_counts(run.iterations, outcome.count);
  if (add_counts(matching, others) != run.iterations)
    fail(fmt::format("has counts that add up to {}, not to its {} witnesses", run.iterations, matching + others));
  run.forbidden = block.kind.starts_with("Require") ? others : matching;

  const auto marked = [&] {
    std::uint64_t total = 0;
    for (const Outcome& outcome : run.outcomes) total += outcome.forbidden ? outcome.count : 0;
    return total;
  };
  if (marked() != run.forbidden) mark_states(run);
  if (marked() != run.forbidden)
    for (Outcome& outcome : run.outcomes) outcome.forbidden = false;
  if (!paused_counts_fit(run)) fail("has paused counts that do not fit its totals");
  if (run.forbidden > 0) run.verdict = Verdict::seen;
  return std::move(run);
}

void read_test_line(Block& block, std::string_view line, const Strings& words) {
  SavedRun& run = block.run;
  const auto number = [](const std::string& word) { return parse_unsigned(replace_all(word, ",", "")); };
  if (words[0] == "Positive:" && words.size() == 4) {
    const auto positive = number(words[1]);
    const auto negative = number(words[3]);
    // A positive witness agrees with the test's claim, which for a "Forbidden" test is that nothing matches.
    if (positive && negative)
      block.matching =
          block.kind.starts_with("Forbid") ? std::pair(*negative, *positive) : std::pair(*positive, *negative);
  } else if (words[0] == "Condition" && words.size() > 1) {
    run.condition = trim(line.substr(words[0].size(), line.rfind(" is ") - words[0].size()));
  } else if (words[0].starts_with("Hash=")) {
    run.fingerprint = words[0].substr(5);
  } else if (words[0].starts_with("Paused=")) {
    run.paused = {number(words[0].substr(words[0].find('=') + 1)).value_or(0)};
  } else if (words[0].starts_with("PausedForbidden=") && run.paused) {
    run.paused->forbidden = number(words[0].substr(words[0].find('=') + 1)).value_or(0);
  } else if (words[0] == "Time" && words.size() == 3) {
    run.seconds = std::strtod(words[2].c_str(), nullptr);
  }
}

void read_machine_line(MachineRecord& machine, std::string_view line, const Strings& words) {
  const auto colon = line.find(':');
  if (colon != std::string_view::npos && machine.cpu.empty()) {
    const std::string_view key = trim(line.substr(0, colon));
    if (key == "model name" || key == "cpu" || key == "Processor")
      machine.cpu = join(split_words(line.substr(colon + 1)), " ");
  }
  if (line.starts_with("Emulated:")) {
    machine.emulated = true;
    machine.emulator = trim(line.substr(colon + 1));
  }
  if (words.size() != 2 || !machine.arch.empty()) return;
  if (words[0] == "X86" || words[0] == "X86_64") machine.arch = "x86_64";
  if (words[0] == "AArch64" || words[0] == "ARM" || words[0] == "PPC" || words[0] == "RISCV")
    machine.arch = lower_case(words[0]);
  if (words[0] == "Architecture:") machine.arch = words[1];
}

}  // namespace

Results read_litmus7_log(std::string_view text, const std::string& name) {
  Results results{{.name = name, .harness = "litmus7"}};
  std::optional<Block> block;
  Strings heading;  // the last line that could open a test
  int number = 0;
  for (const std::string& raw : split_lines(text)) {
    ++number;
    const std::string line(trim(without_escapes(raw)));
    if (line.empty()) continue;
    if (const auto outcome = block && !block->matching ? parse_outcome(line) : std::nullopt) {
      block->run.outcomes.push_back(*outcome);
      continue;
    }
    const Strings words = split_words(line);
    if (words[0] == "Test" && words.size() == 3 &&
        (words[2].starts_with("Allow") || words[2].starts_with("Forbid") || words[2].starts_with("Require"))) {
      heading = words;
    } else if (line.starts_with("Histogram (") && !heading.empty()) {
      if (block) results.runs.push_back(finish(std::move(*block)));
      block = Block{
          .kind = heading[2], .announced_states = parse_unsigned(words[1].substr(1)).value_or(0), .line = number - 1};
      split_name(block->run, std::exchange(heading, {})[1]);
    } else {
      if (block) read_test_line(*block, line, words);
      read_machine_line(results.machine, line, words);
    }
  }
  if (!block) throw BadInput("it is neither a fenceline result file nor a litmus7 log with a 'Histogram'");
  if (!heading.empty()) throw BadInput(fmt::format("the test {} has no histogram; is the log truncated?", heading[1]));
  results.runs.push_back(finish(std::move(*block)));
  return results;
}

}  // namespace fenceline::record
