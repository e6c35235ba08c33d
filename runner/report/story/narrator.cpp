#include "report/story/narrator.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/support/lookup.hpp"
#include "report/phrases/wording.hpp"
#include "report/story/step_words.hpp"

namespace fenceline::report {

namespace {

std::string placed_words(const NamedAccess& access) {
  return fmt::format("{} (line {})", access_words(access), access.line);
}

std::string reordering_words(const ForbiddenOutcome& outcome, const Finding& finding) {
  Strings clauses;
  for (const auto& [earlier, later] : outcome.reordered)
    clauses.push_back(fmt::format("P{}'s {} went ahead of its earlier {}", earlier.thread, placed_words(later),
                                  placed_words(earlier)));
  const std::string words = join_in_words(clauses);
  if (!finding.machine->has_buffers)
    return fmt::format("{}. {} allows that, since nothing in the code keeps the two in order.", words,
                       model_title(finding.model));
  if (finding.machine->memory_per_thread) return words + ", which was still on its way.";
  const bool streams = std::ranges::any_of(outcome.reordered, [](const AccessPair& pair) {
    return !pair.later.is_read && (pair.earlier.streams || pair.later.streams);
  });
  return words +
         ". That write was still in the store buffer, a queue in the core, so the other threads went on as if it had "
         "not happened." +
         (streams
              ? " x86 keeps ordinary writes in order, but not a streaming one, and a release is no instruction there."
              : "");
}

std::string views_words(const ForbiddenOutcome& outcome, const Finding& finding) {
  Strings sentences;
  for (const auto& [write, other] : outcome.unseen)
    sentences.push_back(fmt::format("P{}'s {} {} P{}'s write (line {}).", other.thread, placed_words(other),
                                    other.is_read ? "does not see" : "is overwritten by", write.thread, write.line));
  if (sentences.empty())
    sentences.emplace_back("A read sees a write that, by the threads' own order, can only come after it.");
  sentences.push_back(
      fmt::format("No way of taking turns gives all of this, but {} the threads need not agree on one order of events.",
                  model_scope(finding.model)));
  for (const auto& [earlier, later] : outcome.reordered)
    sentences.push_back(fmt::format("Nothing keeps P{}'s {} before its {}.", earlier.thread, placed_words(earlier),
                                    placed_words(later)));
  return join(sentences, " ");
}

// A fault of the algorithm is told under sc, whichever model was asked.
std::string lead_words(const Finding& finding) {
  if (finding.model == "sc")
    return "The algorithm itself is wrong: taking turns is enough to break it. With no reordering at all";
  return capitalised(model_scope(finding.model));
}

std::string how_words(const Finding& finding) {
  return finding.machine ? "Here is how:" : "Here is what each thread sees:";
}

Explanation tell(const ForbiddenOutcome& outcome, const Finding& finding) {
  Explanation words{.headline = fmt::format("{}, {}. {}", lead_words(finding),
                                            possibility_words(outcome.name, outcome.state), how_words(finding))};
  if (outcome.is_interleaving) {
    words.conclusion = "Nothing was reordered, so no fence can help.";
  } else {
    words.conclusion = finding.machine && !outcome.reordered.empty() ? reordering_words(outcome, finding)
                                                                     : views_words(outcome, finding);
  }
  if (finding.prediction.deadlock) words.conclusion += " The threads can also deadlock.";
  if (finding.prediction.undefined) words.conclusion += " The program also has a data race.";
  return words;
}

Explanation tell(const Deadlock& deadlock, const Finding& finding) {
  Strings places;
  for (const NamedAccess& wait : deadlock.waits)
    places.push_back(fmt::format("P{} at line {}", wait.thread, wait.line));
  const bool is_one = places.size() == 1;
  return {.headline = fmt::format("{}, the threads can deadlock. {}", lead_words(finding), how_words(finding)),
          .conclusion = fmt::format("Now {} {} for ever, and no thread will write what would let {} on.",
                                    join_in_words(places), is_one ? "waits" : "wait", is_one ? "it" : "them")};
}

Explanation tell(const DataRace& race, const Finding& finding) {
  return {.headline =
              fmt::format("{}, the program has a data race on {}. {}",
                          capitalised(model_scope(finding.prediction.model)), race.plain.location, how_words(finding)),
          .conclusion =
              fmt::format("Nothing orders P{}'s {}, which is not atomic, and P{}'s {}. So the behaviour is undefined.",
                          race.plain.thread, placed_words(race.plain), race.other.thread, placed_words(race.other))};
}

Explanation tell(const BadOperation& operation, const Finding& finding) {
  return {.headline = fmt::format("{}, the behaviour is undefined: {}.", capitalised(model_scope(finding.model)),
                                  operation.text)};
}

Explanation tell(const OpenQuestion& /*question*/, const Finding& finding) {
  return {.headline = fmt::format("Unknown {}: {}.", model_scope(finding.model), doubt_words(finding.prediction))};
}

Explanation tell(const RuledOut& proof, const Finding& finding) {
  Explanation words{
      .headline = fmt::format("{}, the forbidden outcome cannot happen: {}.", capitalised(model_scope(finding.model)),
                              forbidden_words(proof.name, proof.outcome)),
      .conclusion = "No way of taking turns gives it, and "};
  if (proof.lines.empty()) {
    words.conclusion += fmt::format("no fence is needed: {} keeps {}.", model_title(finding.model), proof.model_keeps);
    return words;
  }
  constexpr std::array roles{
      "", "a later access depends on what this reads: ", "this is indivisible, and waits for the store buffer: ",
      "this cannot be weakened, so it may or may not be needed: "};
  for (const auto& [where, role] : proof.lines)
    words.reasons.push_back(fmt::format("P{} line {}: {}{}", where.thread, where.place.line,
                                        roles.at(static_cast<std::size_t>(role)), where.place.source));
  words.conclusion += "these lines stop every reordering that could.";
  const auto is_tried = [](const OrderingLine& line) { return line.role != OrderingLine::Role::fixed; };
  if (proof.needs_every_line && std::ranges::any_of(proof.lines, is_tried))
    words.conclusion += " Weaken one, with no other line to stand in for it, and the outcome returns.";
  return words;
}

Explanation tell(const StarvingThread& claim, const Finding& finding) {
  const auto& [answer, victim, staying_out] = claim;
  const std::string model = capitalised(model_scope(finding.model));
  Explanation words;
  if (!answer.starves) {
    words.headline = fmt::format("{}, it is unknown whether a thread can starve: {}.", model, answer.doubt);
  } else if (!*answer.starves) {
    words.headline =
        fmt::format("{}, no thread can starve: in every fair run, each finishes round after round.", model);
  } else if (!staying_out.empty()) {
    Strings names;
    for (const int thread : staying_out) names.push_back(fmt::format("P{}", thread));
    words.headline = fmt::format("{}, P{} can starve, when {} {} out.", model, victim, join_in_words(names),
                                 names.size() == 1 ? "stays" : "stay");
    words.conclusion = fmt::format(
        "No thread has to begin another round. Every one that has begun takes steps in the loop, and every store "
        "arrives. Yet P{} never finishes its round.",
        victim);
  } else {
    words.headline = fmt::format("{}, P{} can starve, when each thread repeats its body for ever.", model, victim);
    words.conclusion = fmt::format(
        "The loop is fair: every thread takes steps in it, and every store arrives. Yet P{} never finishes a round.",
        victim);
  }
  return words;
}

Explanation tell(const ProgramFailure& failure, const Finding& /*finding*/) { return failure_words(failure); }

Explanation tell(const SimulatedOutcome& outcome, const Finding& /*finding*/) {
  return {.headline = fmt::format("How {} comes about:", outcome.values)};
}

Explanation tell(const PrintedOutput& output, const Finding& /*finding*/) {
  return {.headline = fmt::format("How it comes to print {}:", quoted_output(output.text))};
}

void add_advice(const Finding& finding, Explanation& words) {
  if (finding.advice.empty()) return;
  const std::string& model = finding.prediction.model;
  const bool is_for_a_processor = !has(std::array<std::string_view, 3>{"c++", "rc11", "lkmm"}, model);
  words.conclusion +=
      fmt::format("\n{}, {} it{}:", capitalised(model_scope(model)),
                  finding.advice.size() == 1 ? "this change prevents" : "these changes together prevent",
                  is_for_a_processor ? " (`fenceline fix` repairs it for every processor)" : "");
  for (const auto& [kind, where] : finding.advice) {
    constexpr std::array leads{"line {} becomes", "after line {}, add", "before line {}, add"};
    words.reasons.push_back(fmt::format(
        "P{}: {} {}", where.thread,
        fmt::format(fmt::runtime(leads.at(static_cast<std::size_t>(kind))), where.place.line), where.place.source));
  }
}

}  // namespace

Explanation narrate(const Finding& finding) {
  Explanation explanation = std::visit([&](const auto& claim) { return tell(claim, finding); }, finding.claim);
  explanation.model = finding.model;
  add_advice(finding, explanation);
  tell_steps(finding, explanation);
  return explanation;
}

}  // namespace fenceline::report
