// The request and the report, as they stand in their file.
#pragma once

#include "record/file/json_fields.hpp"
#include "simulator/protocol/protocol.hpp"

// As much of a finding as a simulated trace fills in.
namespace fenceline::record {

void fields(Is<SourcePlace> auto& r, auto& field) {
  field("line", r.line, Presence::always);
  field("source", r.source, Presence::always);
  field("file", r.file, Presence::always);
}

void fields(Is<Object> auto& r, auto& field) {
  field("name", r.name, Presence::always);
  field("kind", r.kind, Presence::always);
  field("offset", r.offset, Presence::always);
  field("file", r.file, Presence::always);
  field("number", r.number, Presence::always);
}

void fields(Is<Action> auto& r, auto& field) {
  field("kind", r.kind, Presence::always);
  field("object", r.object, Presence::always);
  field("read", r.read, Presence::always);
  field("written", r.written, Presence::always);
  field("order", r.order, Presence::always);
  field("missed", r.missed, Presence::always);
  field("fails_spuriously", r.fails_spuriously, Presence::always);
  field("other_thread", r.other_thread, Presence::always);
}

void fields(Is<Step> auto& r, auto& field) {
  field("thread", r.thread, Presence::always);
  field("place", r.place, Presence::always);
  field("action", r.action, Presence::always);
  field("is_marked", r.is_marked, Presence::always);
  field("inside", r.inside, Presence::always);
}

void fields(Is<Handover> auto& r, auto& field) {
  field("store", r.store, Presence::always);
  field("load", r.load, Presence::always);
  field("lacks_release", r.lacks_release, Presence::always);
  field("lacks_acquire", r.lacks_acquire, Presence::always);
}

void fields(Is<ProgramFailure> auto& r, auto& field) {
  field("failure", r.failure, Presence::always);
  field("cause", r.cause, Presence::always);
  field("claim", r.claim, Presence::always);
  field("place", r.place, Presence::always);
  field("contested", r.contested, Presence::always);
  field("racers", r.racers, Presence::always);
  field("handover", r.handover, Presence::always);
}

void fields(Is<ProgramOutput> auto& r, auto& field) {
  field("text", r.text, Presence::always);
  field("is_cut", r.is_cut, Presence::always);
  field("count", r.count, Presence::always);
  field("in_order", r.in_order, Presence::always);
  field("first", r.first, Presence::always);
  field("seed", r.seed, Presence::always);
}

void fields(Is<ProgramProof> auto& r, auto& field) {
  field("gap", r.gap, Presence::always);
  field("executions", r.executions, Presence::always);
  field("runs", r.runs, Presence::always);
  field("seconds", r.seconds, Presence::always);
  field("left_waiting", r.left_waiting, Presence::always);
  field("places", r.places, Presence::always);
}

void fields(Is<BufferingRace> auto& r, auto& field) {
  field("load", r.load, Presence::always);
  field("store", r.store, Presence::always);
}

}  // namespace fenceline::record

namespace fenceline::simulator {

void fields(record::Is<SiteCode> auto& r, auto& field) {
  field("operation", r.operation, record::Presence::always);
  field("order", r.order, record::Presence::always);
}

void fields(record::Is<Site> auto& r, auto& field) {
  field("code", r.code, record::Presence::always);
  field("operation", r.operation, record::Presence::always);
  field("order", r.order, record::Presence::always);
  field("file", r.file, record::Presence::always);
  field("line", r.line, record::Presence::always);
  field("source", r.source, record::Presence::always);
  field("failure_order", r.failure_order, record::Presence::always);
  field("column", r.column, record::Presence::always);
  field("variable", r.variable, record::Presence::always);
}

void fields(record::Is<Strengthening> auto& r, auto& field) {
  field("code", r.code, record::Presence::always);
  field("operation", r.operation, record::Presence::always);
  field("order", r.order, record::Presence::always);
}

void fields(record::Is<Racer> auto& r, auto& field) {
  field("context", r.context, record::Presence::always);
  field("names", r.names, record::Presence::always);
}

void fields(record::Is<Request> auto& r, auto& field) {
  field("seeds", r.seeds, record::Presence::always);
  field("seed", r.seed, record::Presence::always);
  field("first", r.first, record::Presence::always);
  field("stride", r.stride, record::Presence::always);
  field("executions", r.executions, record::Presence::always);
  field("seconds", r.seconds, record::Presence::always);
  field("seconds_for_one", r.seconds_for_one, record::Presence::always);
  field("proof_seconds", r.proof_seconds, record::Presence::always);
  field("proof_runs", r.proof_runs, record::Presence::always);
  field("keeps_rounds", r.keeps_rounds, record::Presence::always);
  field("noticeboard", r.noticeboard, record::Presence::always);
  field("explains", r.explains, record::Presence::always);
  field("explains_output", r.explains_output, record::Presence::always);
  field("own_folder", r.own_folder, record::Presence::always);
  field("sees_all_code", r.sees_all_code, record::Presence::always);
  field("libraries", r.libraries, record::Presence::always);
  field("excused", r.excused, record::Presence::always);
  field("strengthenings", r.strengthenings, record::Presence::always);
  field("is_all_seq_cst", r.is_all_seq_cst, record::Presence::always);
  field("is_rc11", r.is_rc11, record::Presence::always);
}

void fields(record::Is<Report> auto& r, auto& field) {
  field("executions", r.executions, record::Presence::always);
  field("seconds", r.seconds, record::Presence::always);
  field("left_threads", r.left_threads, record::Presence::always);
  field("discarded", r.discarded, record::Presence::always);
  field("outputs", r.outputs, record::Presence::always);
  field("has_more_outputs", r.has_more_outputs, record::Presence::always);
  field("proof", r.proof, record::Presence::always);
  field("proved_outputs", r.proved_outputs, record::Presence::always);
  field("buffering_race", r.buffering_race, record::Presence::always);
  field("number", r.number, record::Presence::always);
  field("seed", r.seed, record::Presence::always);
  field("failure", r.failure, record::Presence::always);
  field("stop", r.stop, record::Presence::always);
  field("detail", r.detail, record::Presence::always);
  field("loops", r.loops, record::Presence::always);
  field("printed", r.printed, record::Presence::always);
  field("how_it_failed", r.how_it_failed, record::Presence::always);
  field("steps", r.steps, record::Presence::always);
  field("sites", r.sites, record::Presence::always);
  field("racers", r.racers, record::Presence::always);
}

}  // namespace fenceline::simulator
