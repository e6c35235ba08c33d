#include "experiment/run/long_run.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "base/support/errors.hpp"
#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "language/syntax/print.hpp"

namespace fenceline::experiment {
namespace {

std::string fingerprint_of(const Job& job) { return fingerprint(language::canonical_text(job.test)); }

std::string shard_words(const std::optional<record::Shard>& shard) {
  return shard ? fmt::format("{}/{}", shard->number, shard->of) : "none";
}

[[noreturn]] void refuse(const std::string& difference) {
  throw BadInput(fmt::format("cannot resume: {}. To start anew, give -o another file", difference));
}

void require_same(std::string_view what, const std::string& before, const std::string& now) {
  if (before != now) refuse(fmt::format("the file's {} is '{}', but this run's is '{}'", what, before, now));
}

std::string budget_words(const record::Asked& asked) {
  if (asked.iterations) return fmt::format("-n {}", *asked.iterations);
  return asked.seconds ? fmt::format("-t {:g}s", *asked.seconds) : "the default";
}

std::string placement_words(const record::Asked& asked) {
  return asked.cpus.empty() ? asked.placement : fmt::format("--cpus {}", fmt::join(asked.cpus, ","));
}

}  // namespace

record::Shard parse_shard(std::string_view text) {
  const Strings parts = split(trim(text), '/');
  const auto part = [&](std::size_t index) {
    return static_cast<int>(std::min<std::uint64_t>(parse_unsigned(parts[index]).value_or(0), record::Shard::most + 1));
  };
  if (parts.size() == 2)
    if (record::Shard shard{part(0), part(1)}; shard.is_valid()) return shard;
  throw BadInput(fmt::format("'{}' is not a shard: give --shard K/N, with K from 1 to N and N at most {}", text,
                             with_commas(record::Shard::most)));
}

std::vector<Job> share_of(std::vector<Job> jobs, record::Shard& shard) {
  Strings keys;
  for (const Job& job : jobs) keys.push_back(title_of(job) + " " + fingerprint_of(job));
  std::vector<std::size_t> order(jobs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t index) -> const std::string& { return keys[index]; });

  // Dealt like cards, so that the slow variants of one test go to different shards.
  std::set<std::size_t> dealt;
  for (std::size_t place = shard.number - 1; place < order.size(); place += shard.of) dealt.insert(order[place]);
  std::ranges::sort(keys);
  shard.selection = fingerprint(join(keys, "\n"));
  std::vector<Job> share;
  share.reserve(dealt.size());
  for (const std::size_t index : dealt) share.push_back(std::move(jobs[index]));
  return share;
}

void require_same_machine(const record::Results& earlier, const record::Results& now) {
  const record::MachineRecord& before = earlier.machine;
  require_same("harness", before.harness.empty() ? "fenceline" : before.harness, "fenceline");
  require_same("machine's architecture", before.arch, now.machine.arch);
  require_same("machine's cpu", before.cpu, now.machine.cpu);
  require_same("machine's emulator", before.emulator, now.machine.emulator);
  require_same("machine's kernel", before.kernel, now.machine.kernel);
  if (before.emulated != now.machine.emulated) refuse("one machine is emulated and the other is not");
  require_same("set of compiler flags", before.flags, now.machine.flags);
  // More tests may need a second compiler beside the one that built the catalogue.
  if (!contains(now.machine.compiler, before.compiler)) require_same("compiler", before.compiler, now.machine.compiler);
  require_same("shard", shard_words(earlier.shard), shard_words(now.shard));
  if (earlier.shard != now.shard) refuse("the selection of tests has changed, and with it the shards");
}

void require_same_options(const record::Results& earlier, const record::Asked& now) {
  if (earlier.asked) {
    require_same("budget", budget_words(*earlier.asked), budget_words(now));
    const auto pause_words = [](const record::Asked& asked) { return asked.no_pauses ? "--no-pauses" : "pauses"; };
    require_same("choice of pauses", pause_words(*earlier.asked), pause_words(now));
    return require_same("placement", placement_words(*earlier.asked), placement_words(now));
  }
  // An older file does not say what was asked, but a count shows in its runs.
  for (const record::RunRecord& run : earlier.runs)
    if (now.iterations && !run.interrupted) require_same("budget", budget_words({run.iterations}), budget_words(now));
}

void require_same_tests(const record::Results& earlier, const std::vector<Job>& jobs) {
  std::map<std::string, Strings> tests;
  for (const Job& job : jobs) tests[title_of(job)].push_back(fingerprint_of(job));
  for (const record::RunRecord& run : earlier.runs) {
    const auto selected = tests.find(record::variant_title(run.test, run.order, run.fence));
    if (selected != tests.end() && !has(selected->second, run.fingerprint))
      refuse(fmt::format("the test {} has changed since the file was written", selected->first));
  }
}

HeldRuns::HeldRuns(const std::vector<record::SavedRun>& runs) {
  for (const record::RunRecord& run : runs)
    counts_[{run.test, run.order, run.fence, run.fingerprint, run.placement}] += !run.interrupted;
}

bool HeldRuns::take(const Job& job, const std::string& placement) {
  if (counts_.empty()) return false;
  return counts_[{job.test.name, language::name_of(job.variant.order), language::name_of(job.variant.fence),
                  fingerprint_of(job), placement}]-- > 0;
}

}  // namespace fenceline::experiment
