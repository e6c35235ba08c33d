#include "report/phrases/meaning.hpp"

#include <fmt/format.h>

#include "base/support/lookup.hpp"
#include "base/support/numbers.hpp"
#include "record/verdict.hpp"
#include "report/phrases/test_words.hpp"

namespace fenceline::report {

namespace {

using Ground = Judgement::Ground;

std::string quoted_few(Strings states) {
  if (states.size() > 3) {
    states[3] = fmt::format("{} more", states.size() - 3);
    states.resize(4);
  }
  for (std::size_t i = 0; i < std::min<std::size_t>(states.size(), 3); ++i)
    states[i] = fmt::format("\"{}\"", states[i]);
  return join_in_words(states);
}

std::string promiser_words(const Judgement& judgement) {
  if (judgement.promise != judgement.processor) return language_words(judgement.promise);
  return fmt::format("the {} architecture", model_title(judgement.promise));
}

std::string empty_zero_words(std::string_view reason) {
  return fmt::format("It never happened, but this processor allows it and {}: the zero proves nothing.", reason);
}

std::string ground_words(const Judgement& judgement) {
  switch (judgement.ground) {
    case Ground::outside_model:
      return fmt::format("The machine showed {}, which {} rules out: a fault in {}.", quoted_few(judgement.impossible),
                         model_title(judgement.promise), suspects_words(judgement.layer));
    case Ground::happened:
      return fmt::format("The forbidden outcome happened {}.{}", counted(judgement.forbidden, "time"),
                         judgement.needs_no_reordering ? " It needs no reordering." : "");
    case Ground::happened_in_several_runs:
      return fmt::format("The forbidden outcome happened {} in {} runs.", counted(judgement.forbidden, "time"),
                         judgement.runs);
    case Ground::follows_bad_pointer: return "The forbidden outcome never happened, but the program is not safe.";
    case Ground::promised: return fmt::format("It never happened, and {} rules it out.", promiser_words(judgement));
    case Ground::promised_but_stuck:
      return fmt::format("So it is not safe, although {} rules out the forbidden outcome.", promiser_words(judgement));
    case Ground::hidden:
      return fmt::format(
          "It never happened, because this processor ({}) rules it out. {} does not, so it can break on "
          "another processor or with another compiler.",
          model_title(judgement.processor), capitalised(language_words(judgement.promise)));
    case Ground::hidden_but_stuck:
      return fmt::format("So it is not safe, although this processor ({}) rules out the forbidden outcome.",
                         model_title(judgement.processor));
    case Ground::withdrawn_for_deadlock: return "So it is not safe.";
    case Ground::model_in_doubt:
      return fmt::format("It never happened, and the model of {} found {}.", model_title(judgement.in_doubt.model),
                         doubt_words(judgement.in_doubt));
    case Ground::emulated: return empty_zero_words("the run was emulated");
    case Ground::time_sliced: return empty_zero_words("the threads took turns on a CPU");
    case Ground::no_overlap: return empty_zero_words("the threads hardly ever ran at the same time");
    case Ground::missed: break;
  }
  return "We did not manage to see it, though this processor allows it and the threads ran at the same time.";
}

void add_dangers(const Judgement& judgement, Strings& sentences) {
  if (judgement.bad_dereferences > 0)
    sentences.push_back(counted(judgement.bad_dereferences, "execution") + " followed a null or wild pointer.");
  if (judgement.stuck > 0) {
    sentences.push_back(counted(judgement.stuck, "execution") + " got stuck, with no thread able to move on.");
  } else if (judgement.model_deadlocks) {
    sentences.emplace_back("It can deadlock, though it did not here.");
  }
}

void add_remarks(const Judgement& judgement, Strings& sentences) {
  if (!judgement.fault.empty()) {
    sentences.push_back(fmt::format("{}, {}.", capitalised(model_scope(judgement.promise)), judgement.fault));
  } else if (judgement.undefined) {
    sentences.push_back(
        fmt::format("The program has a data race or other undefined behaviour, so {} promises nothing about it.",
                    language_words(judgement.promise)));
  }
  if (judgement.ground == Ground::outside_model) return;
  if (!judgement.not_found.empty()) {
    sentences.push_back(
        fmt::format("The model's search was cut short and did not find {}.", quoted_few(judgement.not_found)));
  } else if (!judgement.beyond_processor.empty()) {
    sentences.push_back(
        fmt::format("The processor alone cannot give {}: the compiler moved or removed an access, as it may.",
                    quoted_few(judgement.beyond_processor)));
  }
}

std::string start_words(const BestSetting::Start& start) {
  using Kind = BestSetting::Start::Kind;
  switch (start.kind) {
    case Kind::flushed: return "flushed";
    case Kind::shared: return "shared";
    case Kind::split: return "split between the threads";
    case Kind::with_thread: break;
  }
  return fmt::format("with P{}", start.thread);
}

}  // namespace

std::string doubt_words(const Prediction& prediction) {
  if (!prediction.bound.empty()) return fmt::format("no failure within {}; not a proof", prediction.bound);
  return fmt::format("no failure before the search stopped at {}; not a proof", prediction.limit);
}

std::string verdict_words(Verdict verdict) {
  constexpr std::array<const char*, 6> words{
      "fails", "guaranteed", "can fail elsewhere", "allowed, not seen", "proves nothing", "MODEL VIOLATED"};
  return words.at(static_cast<std::size_t>(verdict));
}

std::map<std::string, std::string> verdict_words_by_name() {
  std::map<std::string, std::string> words;
  for (std::size_t i = 0; i < verdict_names.size(); ++i)
    words.emplace(verdict_names[i], verdict_words(static_cast<Verdict>(i)));
  return words;
}

std::string evidence_words(const RunRecord& run) {
  if (is_starved(run)) return "The machine was too busy for the threads to meet, so the count itself is no evidence.";
  std::string words = run.time_sliced ? "The threads took turns on a CPU, so they never all ran at once."
                                      : fmt::format("The threads ran at the same time in {} of the tries.",
                                                    percentage(run.overlapped, run.iterations));
  if (!run.twin) return words;
  const Twin& twin = *run.twin;
  const std::string weaker = twin.order.empty() || twin.order == run.order ? "the version without fences"
                                                                           : "the relaxed version without fences";
  if (twin.forbidden == 0 && twin.iterations < fewest_telling_iterations)
    return fmt::format("{} {} had too few tries to show anything.", words, capitalised(weaker));
  if (twin.forbidden == 0)
    return fmt::format("{} {} did not fail either, in {}.", words, capitalised(weaker),
                       counted(twin.iterations, "try", "tries"));
  return fmt::format("{} With the timing that {} of them had, {} failed {} of the time.", words,
                     twin.faced > 0 ? percentage(twin.faced, run.iterations) : "none", weaker,
                     percentage(twin.forbidden, twin.iterations));
}

std::string language_words(std::string_view model) {
  if (model == "tso") return "x86";
  return model == "lkmm" ? "the kernel's model" : "C++";
}

std::string suspects_words(Judgement::Layer layer) {
  constexpr std::array layers{"processor, the compiler", "emulator, the compiler", "browser, the processor"};
  return fmt::format("the {} or fenceline", layers.at(static_cast<std::size_t>(layer)));
}

std::string caution_words(const Caution& caution) {
  using Kind = Caution::Kind;
  const MeasuredRun* run = caution.run;
  switch (caution.kind) {
    case Kind::emulated:
      return fmt::format("this is an emulated run ({}): it shows the host's reorderings and is no evidence about {}",
                         caution.machine->emulator, caution.machine->arch);
    case Kind::time_sliced:
      return "some threads share a CPU and take turns (time-sliced); threads on one CPU never see each other reorder";
    case Kind::unpinned:
      return "the system refused to bind threads to CPUs, so the scheduler places them; expect fewer reorderings";
    case Kind::small_quota:
      return fmt::format(
          "the container's quota of {:g} CPUs is too small for these threads, so they get paused; "
          "expect fewer reorderings a second",
          caution.quota);
    case Kind::crowded:
      return "other programs are keeping these CPUs busy; expect fewer reorderings, or pick idle ones with --cpus";
    case Kind::clocks_disagree:
      return "the CPUs' clocks disagree, so threads start from a barrier; expect fewer reorderings";
    case Kind::cannot_pause:
      return run->test + " ran only as written: its paused form did not compile, most likely for want of registers";
    case Kind::bad_pointer: return run->test + " followed a null or wild pointer";
    case Kind::always_stuck: return run->test + " got stuck in every execution: a deadlock or an endless loop";
    case Kind::model_violated: break;
  }
  return fmt::format("MODEL VIOLATED by {}. {}", variant_title(run->test, run->order, run->fence),
                     meaning_of(run->judgement.value()));
}

std::string meaning_of(const Judgement& judgement) {
  Strings sentences;
  add_dangers(judgement, sentences);
  sentences.push_back(ground_words(judgement));
  add_remarks(judgement, sentences);
  return join(sentences, " ");
}

std::string setting_words(const BestSetting& setting) {
  Strings parts{fmt::format("bursts of {} {}", setting.burst,
                            setting.period_ns ? fmt::format("every {} ns", *setting.period_ns) : "from a barrier")};
  parts.push_back(setting.spacing == 1 ? "packed" : fmt::format("spaced {} apart", setting.spacing));
  if (setting.together) parts.emplace_back("locations side by side");
  for (const BestSetting::Start& start : setting.starts) parts.push_back(start.location + " " + start_words(start));
  if (setting.scattered) parts.emplace_back("in scattered order");
  for (int thread = 0; thread < count_of(setting.paces); ++thread) {
    const BestSetting::Pace& pace = setting.paces[thread];
    if (pace.offset_ns > 0) parts.push_back(fmt::format("P{} late by {} ns", thread, pace.offset_ns));
    if (pace.sweep_ns > 0) parts.push_back(fmt::format("P{}'s start swept over {} ns", thread, pace.sweep_ns));
    if (pace.drag > 0) parts.push_back(fmt::format("P{} slowed by {}", thread, counted(pace.drag, "step")));
    if (pace.clog > 0)
      parts.push_back(fmt::format("P{}'s store buffer clogged by {}", thread,
                                  counted(pace.clog, pace.cold_clog ? "flushed line" : "line")));
  }
  for (const BestSetting::Delay& delay : setting.delays) {
    if (delay.pause_ns > 0)
      parts.push_back(
          fmt::format("P{} paused for {} ns before its access {}", delay.thread, delay.pause_ns, delay.access));
    if (delay.holds > 0)
      parts.push_back(
          fmt::format("P{}'s access {} behind {}", delay.thread, delay.access, counted(delay.holds, "hold")));
  }
  return join(parts, ", ");
}

Strings cautions_of(const MachineRecord& machine) {
  Strings cautions = machine.cautions;
  if (!machine.doubt.empty())
    cautions.push_back("It is unclear whether this is real hardware or an emulator: " + machine.doubt + ".");
  return cautions;
}

}  // namespace fenceline::report
