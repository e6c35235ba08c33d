// The record's fields under their names in a file.
#pragma once

#include "record/file/json_codec.hpp"

namespace fenceline::record {

void fields(Is<Outcome> auto& r, auto& field) {
  field("state", r.state, Presence::required);
  field("count", r.count, Presence::required);
  field("forbidden", r.forbidden, Presence::required);
  field("impossible", r.impossible, Presence::when_set);
  field("name", r.name, Presence::when_set);
  field("only_with_pauses", r.only_with_pauses, Presence::when_set);
  // A file gives the kind in place of the state.
  if constexpr (!std::is_const_v<std::remove_reference_t<decltype(r)>>) r.kind = outcome_kind_named(r.state);
}

void fields(Is<Prediction> auto& r, auto& field) {
  field("model", r.model, Presence::required);
  field("allowed", r.allowed, Presence::always);
  field("deadlock", r.deadlock, Presence::always);
  field("undefined", r.undefined, Presence::always);
  field("bound", r.bound, Presence::when_set);
  field("limit", r.limit, Presence::when_set);
}

void fields(Is<Twin> auto& r, auto& field) {
  field("order", r.order, Presence::required);
  field("fence", r.fence, Presence::required);
  field("iterations", r.iterations, Presence::required);
  field("forbidden", r.forbidden, Presence::required);
  field("faced", r.faced, Presence::required);
}

void fields(Is<PausedCounts> auto& r, auto& field) {
  field("iterations", r.iterations, Presence::required);
  field("forbidden", r.forbidden, Presence::required);
}

void fields(Is<ExplanationStep> auto& r, auto& field) {
  field("thread", r.thread, Presence::required);
  field("line", r.line, Presence::always);
  field("source", r.source, Presence::when_set);
  field("effect", r.effect, Presence::always);
  field("stores", r.stores, Presence::when_set);
  field("reads_from", r.reads_from, Presence::when_set);
  field("reordered", r.reordered, Presence::when_set);
  field("file", r.file, Presence::when_set);
  field("detail", r.detail, Presence::when_set);
}

void fields(Is<GraphNode> auto& r, auto& field) {
  field("thread", r.thread, Presence::required);
  field("label", r.label, Presence::required);
}

void fields(Is<GraphEdge> auto& r, auto& field) {
  field("from", r.from, Presence::required);
  field("to", r.to, Presence::required);
  field("relation", r.relation, Presence::required);
  field("in_cycle", r.in_cycle, Presence::when_set);
}

void fields(Is<Explanation> auto& r, auto& field) {
  field("model", r.model, Presence::required);
  field("headline", r.headline, Presence::always);
  field("stores", r.stores, Presence::always);
  field("steps", r.steps, Presence::always);
  field("reasons", r.reasons, Presence::when_set);
  field("conclusion", r.conclusion, Presence::always);
  field("nodes", r.nodes, Presence::when_set);
  field("edges", r.edges, Presence::when_set);
}

void fields(Is<SavedRun> auto& r, auto& field) {
  field("test", r.test, Presence::required);
  field("order", r.order, Presence::required);
  field("fence", r.fence, Presence::required);
  field("file", r.file, Presence::when_set);
  field("title", r.introduction.title, Presence::when_set);
  field("question", r.introduction.question, Presence::when_set);
  field("brief", r.introduction.brief, Presence::when_set);
  field("fences", r.fences, Presence::when_set);
  field("dialect", r.dialect, Presence::when_set);
  field("program", r.fingerprint, Presence::when_set);
  field("condition", r.condition, Presence::when_set);
  field("forbidden_outcome", r.forbidden_outcome, Presence::when_set);
  field("forbidden_name", r.forbidden_name, Presence::when_set);
  field("placement", r.placement, Presence::when_set);
  field("cpus", r.cpus, Presence::always);
  field("core_kind", r.core_kind, Presence::when_set);
  field("copies", r.copies, Presence::always);
  field("pinned", r.pinned, Presence::always);
  field("time_sliced", r.time_sliced, Presence::always);
  field("interrupted", r.interrupted, Presence::when_set);
  field("iterations", r.iterations, Presence::required);
  field("seconds", r.seconds, Presence::always);
  field("forbidden", r.forbidden, Presence::required);
  field("stuck", r.stuck, Presence::always);
  field("overlapped", r.overlapped, Presence::always);
  field("paused", r.paused, Presence::when_set);
  field("cost_ns", r.cost_ns, Presence::always);
  // A run from before the fences were counted never had this price, and is saved as it was.
  field("shared_cost_ns", r.shared_cost_ns, r.fences ? Presence::always : Presence::when_set);
  field("verdict", r.verdict, Presence::when_set);
  field("undefined", r.undefined, Presence::always);
  field("race_on", r.race_on, Presence::when_set);
  field("meaning", r.meaning, Presence::when_set);
  field("model", r.model, Presence::when_set);
  field("promise", r.promise, Presence::when_set);
  field("acquire_instruction", r.acquire_instruction, Presence::when_set);
  field("predictions", r.predictions, Presence::when_set);
  field("twin", r.twin, Presence::when_set);
  field("best_setting", r.best_setting, Presence::when_set);
  field("outcomes", r.outcomes, Presence::required);
  // A run from before there were pauses was never asked, and is saved as it was.
  field("allowed_outcomes", r.allowed_outcomes, r.paused ? Presence::always : Presence::when_set);
  field("reached_outcomes", r.reached_outcomes, Presence::when_set);
  field("missing_outcomes", r.missing_outcomes, Presence::when_set);
  field("source", r.source, Presence::when_set);
  field("machine_code", r.machine_code, Presence::when_set);
  field("explanation", r.explanation, Presence::when_set);
}

void fields(Is<MachineRecord> auto& r, auto& field) {
  field("arch", r.arch, Presence::required);
  field("cpu", r.cpu, Presence::required);
  field("name", r.name, Presence::when_set);
  field("emulated", r.emulated, Presence::required);
  field("emulator", r.emulator, Presence::when_set);
  field("kernel", r.kernel, Presence::when_set);
  field("compiler", r.compiler, Presence::when_set);
  field("flags", r.flags, Presence::when_set);
  field("harness", r.harness, Presence::when_set);
  field("credit", r.credit, Presence::when_set);
  field("cautions", r.cautions, Presence::when_set);
  field("browser", r.browser, Presence::when_set);
  field("device", r.device, Presence::when_set);
}

void fields(Is<Shard> auto& r, auto& field) {
  field("number", r.number, Presence::required);
  field("of", r.of, Presence::required);
  field("selection", r.selection, Presence::required);
}

void fields(Is<Asked> auto& r, auto& field) {
  field("iterations", r.iterations, Presence::when_set);
  field("seconds", r.seconds, Presence::when_set);
  field("placement", r.placement, Presence::when_set);
  field("cpus", r.cpus, Presence::when_set);
  field("no_pauses", r.no_pauses, Presence::when_set);
}

void fields(Is<Results> auto& r, auto& field) {
  field("machine", r.machine, Presence::required);
  field("interrupted", r.interrupted, Presence::when_set);
  field("shard", r.shard, Presence::when_set);
  field("asked", r.asked, Presence::when_set);
  field("runs", r.runs, Presence::required);
}

// These are compiled once, in result_file.cpp.
extern template Json to_json_value(const SavedRun&);
extern template Json to_json_value(const MachineRecord&);
extern template Json to_json_value(const Explanation&);
extern template Json to_json_value(const Prediction&);

}  // namespace fenceline::record
