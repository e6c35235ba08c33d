#include "app/lesson/lesson.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "experiment/check/predict.hpp"
#include "experiment/explain/explain.hpp"
#include "experiment/explain/fixing.hpp"
#include "report/phrases/wording.hpp"
#include "report/terminal/code_text.hpp"
#include "report/terminal/lesson_text.hpp"
#include "report/terminal/views.hpp"

namespace fenceline::app {
namespace {

// The repairs have parts of their own.
record::Finding without_advice(record::Finding finding) {
  finding.advice.clear();
  return finding;
}

// Nothing here is typed in: every claim comes from a model or from a run made on the spot.
class Lesson {
 public:
  Lesson(const experiment::Job& job, const experiment::RunRequest& request, const Stage& stage,
         const experiment::Messages& messages)
      : job_(experiment::with_printed_lines(job)),
        request_(request),
        stage_(stage),
        messages_(messages),
        limits_{.seconds = experiment::usual_search_seconds,
                .interrupted = request.interrupted,
                .most_retries = request.most_retries} {}

  int teach() {
    show_code();
    const bool textbook_holds = show_textbook();
    const std::optional<record::SavedRun> before = run("Run it", job_, messages_);
    if (part("Why"))
      stage_.show(report::explanation_slide(
          report::narrate(without_advice(
              experiment::explain(job_, textbook_holds ? std::nullopt : std::optional<std::string>("sc"), limits_))),
          stage_.style));
    if (!textbook_holds) {
      if (part("The fix")) say(report::no_fence_helps_words);
    } else if (!job_.test.dialect->is_assembly()) {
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
    stage_.show(fmt::format("\n{}\n", stage_.style.paint(fmt::format("== {} {}. {}", job_.test.name, ++parts_, title),
                                                         report::Tone::bold)));
    return true;
  }

  void show_code() {
    if (!part(fmt::format("The code ({})", variant_words(job_)))) return;
    say(summary_of(job_));
    stage_.show(report::numbered_code(source_of(job_), stage_.style));
  }

  bool show_textbook() {
    const record::CheckRecord sc = experiment::check_interleavings(job_, limits_);
    if (!part("What the textbook proves")) return true;
    say(report::textbook_words(sc, report::forbidden_words(job_.test.forbidden_name, forbidden_text(job_))));
    return sc.prediction.allowed != true && !sc.prediction.deadlock;
  }

  std::optional<record::SavedRun> run(std::string_view title, const experiment::Job& job,
                                      const experiment::Messages& messages) {
    if (!part(title)) return std::nullopt;
    const record::Results results = report::saved(experiment::run_experiment({job}, request_, messages));
    if (!results.runs.empty()) say(report::machine_words(results.machine, !stage_.style.details));
    for (const record::SavedRun& record : results.runs) {
      stage_.show(report::run_detail(record, stage_.style));
      violated_ |= record.verdict == record::Verdict::model_violated;
    }
    return results.runs.empty() ? std::nullopt : std::optional(results.runs.front());
  }

  // These come first, because a student will copy the last thing shown. One that is the language's own is not shown
  // twice; this gives the processors for which that is so.
  Strings show_repairs_for_processors(const record::RepairRecord& for_language) {
    std::vector<std::pair<Strings, record::RepairRecord>> distinct;
    Strings same_as_language;
    for (const auto& [model, name] : {std::pair{"tso", "x86"}, {"armv8", "ARM"}}) {
      record::RepairRecord repair = experiment::make_fix(job_, model, limits_).record;
      if (repair.status != record::RepairRecord::Status::found) continue;
      if (repair.after == for_language.after) {
        same_as_language.emplace_back(name);
      } else if (!distinct.empty() && distinct.back().second.after == repair.after) {
        distinct.back().first.emplace_back(name);
      } else {
        distinct.emplace_back(Strings{name}, std::move(repair));
      }
    }
    for (const auto& [names, repair] : distinct)
      if (part(fmt::format("A repair for {} alone", join_in_words(names))))
        stage_.show(report::partial_repair_text(repair, stage_.style));
    return same_as_language;
  }

  void show_repairs(const std::optional<record::SavedRun>& before) {
    const experiment::Fix fix = experiment::make_fix(job_, std::nullopt, limits_);
    const Strings needing_the_same =
        job_.test.dialect->is_portable() ? show_repairs_for_processors(fix.record) : Strings{};
    if (!part(report::language_repair_title(fix.record))) return;
    if (!needing_the_same.empty()) say(report::same_repair_words(needing_the_same));
    stage_.show(report::repair_text(fix.record, stage_.style));
    if (fix.record.status != record::RepairRecord::Status::found) return;

    const experiment::Messages forgiving{
        messages_.warn, [&](const std::string& error) { say("The repair could not be run: " + error); }};
    std::optional<record::SavedRun> after = run("Run it again", experiment::make_job(fix.repaired, {}), forgiving);
    // With no compiler at hand, the catalogue's own fences can still be shown.
    if (const auto fenced = fully_fenced(job_); fenced && !after)
      after = run("Run it with all its fences", *fenced, forgiving);
    if (before && after && part("The price")) stage_.show(report::price_text(*before, *after, stage_.style));
  }

  experiment::Job job_;
  const experiment::RunRequest& request_;
  const Stage& stage_;
  const experiment::Messages& messages_;
  experiment::SearchLimits limits_;
  int parts_ = 0;
  bool violated_ = false;
};

}  // namespace

int teach(const experiment::Job& job, const experiment::RunRequest& request, const Stage& stage,
          const experiment::Messages& messages) {
  return Lesson(job, request, stage, messages).teach();
}

}  // namespace fenceline::app
