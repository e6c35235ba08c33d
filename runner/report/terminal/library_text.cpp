#include "report/terminal/library_text.hpp"

#include <fmt/format.h>

#include "base/support/numbers.hpp"
#include "record/verdict.hpp"
#include "report/phrases/proof_words.hpp"
#include "report/terminal/style.hpp"

namespace fenceline::report {

Strings library_cautions(const RunRecord& run, std::size_t threads, bool is_optimised) {
  Strings cautions;
  if (threads > 1 && !threads_overlapped(run))
    cautions.emplace_back(
        "the threads hardly ever ran at the same time, so no reordering could show; give each a CPU, or link "
        "fenceline::simulated");
  if (!is_optimised)
    cautions.emplace_back(
        "this test was built with -O0, where GCC makes every memory order seq_cst and any compiler hides reorderings; "
        "build it with -O2");
  return cautions;
}

std::string simulated_counts_text(const RunRecord& run, std::uint64_t seed, const ProgramProof& proof,
                                  const std::optional<BufferingRace>& race) {
  std::vector<TableRow> rows;
  for (const Outcome& outcome : run.outcomes)
    rows.push_back(
        {{with_commas(outcome.count), Tone::plain, true}, {outcome.state}, {outcome.forbidden ? "forbidden" : ""}});
  std::string text = fmt::format("{} (seed {}){}; forbidden is {}\n{}", counted(run.iterations, "simulated execution"),
                                 seed, proof.is_complete() ? "" : ", which prove nothing of those not tried",
                                 run.forbidden_outcome, lay_out_table(rows, {}));
  const std::string claim = proof.is_complete() ? fmt::format("No other outcome; {}.", proved_words(proof))
                                                : proof_gap_words(proof, "raise Options::time");
  for (const std::string& words : {claim, buffering_words(race, proof)})
    if (!words.empty()) text += Style{}.paragraph(words);
  return text;
}

}  // namespace fenceline::report
