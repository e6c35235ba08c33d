#include "lesson/lesson.hpp"

#include <fmt/format.h>

#include "experiment/explain.hpp"
#include "experiment/fixing.hpp"
#include "report/report.hpp"
#include "report/wording.hpp"
#include "support/lookup.hpp"
#include "syntax/print.hpp"

namespace fenceline {
namespace {

// Nothing here is typed in: every claim comes from a model or from a run made on the spot.
class Lesson {
 public:
  Lesson(const Job& job, const RunRequest& request, const Stage& stage, const Messages& messages)
      : job_(job),
        program_(job.program),
        request_(request),
        stage_(stage),
        messages_(messages),
        limits_{.interrupted = request.interrupted, .most_retries = request.most_retries} {}

  int teach() {
    show_code();
    const bool textbook_holds = show_textbook();
    const std::optional<RunRecord> before = run("Run it", job_, messages_);
    const Model& model = telling_model(program_, processor_model(), limits_);
    if (part("Why")) stage_.show(explanation_slide(explain(program_, model, limits_), stage_.style));
    if (!textbook_holds) {
      if (part("The fix"))
        say("No fence can help, here or on ARM: the program goes wrong with no reordering at all. The algorithm itself "
            "has to change.");
    } else if (!program_.dialect->is_assembly()) {
      show_repairs(before);
    }
    return violated_;
  }

 private:
  void say(const std::string& text) const { stage_.show(stage_.style.paragraph(text)); }

  // False after Ctrl-C.
  bool part(std::string_view title) {
    stage_.pause();
    if (limits_.is_interrupted()) return false;
    stage_.show(fmt::format(
        "\n{}\n", stage_.style.paint(fmt::format("== {} {}. {}", program_.name, ++parts_, title), Tone::bold)));
    return true;
  }

  void show_code() {
    if (!part(fmt::format("The code ({})", variant_words(name_of(job_.variant.order), name_of(job_.variant.fence)))))
      return;
    Program bare = program_;
    bare.description.clear();
    const std::string text = print_litmus(bare);
    say(summary_of(program_));
    stage_.show(printable(text.substr(text.find('\n') + 1)));
  }

  bool show_textbook() {
    const Exploration sc = explore(program_, sequential_consistency(), Goal::all_states, limits_);
    if (!part("What the textbook proves")) return true;
    const std::string outcome = forbidden_text(program_);
    const std::string lead = "The textbook lets the threads take turns, each in program order.";
    if (sc.reaches_forbidden) {
      say(fmt::format("{} Even so, some interleaving ends in {}: there is no proof to be had.", lead, outcome));
    } else if (sc.deadlock) {
      say(fmt::format("{} Even so, some interleaving ends in a deadlock.", lead));
    } else if (!sc.limit.empty() || sc.fault) {
      say(fmt::format("{} The interleavings could not all be checked: {}.", lead,
                      sc.fault ? sc.fault.text : "the search stopped at " + sc.limit));
    } else {
      say(fmt::format(
          "{} We have just checked every such interleaving, {} states in all. None ends in {}, and none deadlocks.",
          lead, sc.states_visited, outcome));
    }
    return !sc.reaches_forbidden && !sc.deadlock;
  }

  std::optional<RunRecord> run(std::string_view title, const Job& job, const Messages& messages) {
    if (!part(title)) return std::nullopt;
    const Results results = run_experiment({job}, request_, messages);
    if (!results.runs.empty()) say(machine_words(results.machine));
    for (const RunRecord& record : results.runs) {
      stage_.show(run_detail(record, stage_.style));
      violated_ |= record.verdict == Verdict::model_violated;
    }
    return results.runs.empty() ? std::nullopt : std::optional(results.runs.front());
  }

  // These come first, because a student will copy the last thing shown.
  void show_repair_for_processor(const Model& processor, std::string_view name) {
    const RepairRecord repair = make_fix(program_, processor, limits_).record;
    if (repair.status != RepairRecord::Status::found || !part(fmt::format("A repair for {} alone", name))) return;
    stage_.show(repair_text(repair, stage_.style));
    if (const std::string warning = repair_warning(repair); !warning.empty())
      say(fmt::format("\nDo not copy it: {}.", warning));
  }

  void show_repairs(const std::optional<RunRecord>& before) {
    show_repair_for_processor(model_named("tso"), "x86");
    show_repair_for_processor(model_named("armv8"), "ARM");
    const Model& language = governing_model(*program_.dialect);
    const Fix fix = make_fix(program_, language, limits_);
    const std::string promiser = language_words(language.name);
    const bool is_proved = fix.record.bound.empty();
    if (!part(is_proved
                  ? fmt::format("The repair that {} guarantees", promiser)
                  : fmt::format("The repair for {}, checked within {} only; not a proof", promiser, fix.record.bound)))
      return;
    stage_.show(repair_text(fix.record, stage_.style));
    if (fix.record.status != RepairRecord::Status::found) return;

    const Messages forgiving{messages_.warn,
                             [&](const std::string& error) { say("The repair could not be run: " + error); }};
    std::optional<RunRecord> after = run("Run it again", make_job(fix.repaired, {}), forgiving);
    // With no compiler at hand, the catalogue's own fences can still be shown.
    if (!after && has_fence(job_.written) && !program_.dialect->is_close_to_the_machine)
      after = run("Run it with all its fences", make_job(job_.written, {job_.variant.order, FenceChoice::seq_cst}),
                  forgiving);
    if (before && after && part("The price")) show_price(*before, *after);
  }

  void show_price(const RunRecord& before, const RunRecord& after) const {
    stage_.show(run_rows({{"before", &before}, {"after", &after}}, stage_.style));
    if (before.cost_ns && after.cost_ns)
      say(
          fmt::format("One execution of all threads, alone on a core, went from {} to {}. A fence costs more when it "
                      "has to wait for another core.",
                      cost_words(before), cost_words(after)));
  }

  const Job& job_;
  const Program& program_;
  const RunRequest& request_;
  const Stage& stage_;
  const Messages& messages_;
  SearchLimits limits_;
  int parts_ = 0;
  bool violated_ = false;
};

}  // namespace

int teach(const Job& job, const RunRequest& request, const Stage& stage, const Messages& messages) {
  return Lesson(job, request, stage, messages).teach();
}

}  // namespace fenceline
