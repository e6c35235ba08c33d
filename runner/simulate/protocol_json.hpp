// The request and the report, as they stand in their file.
#pragma once

#include "results/json_fields.hpp"
#include "simulate/protocol.hpp"

namespace fenceline::simulation {

void fields(Is<Site> auto& r, auto& field) {
  field("code", r.code, Presence::always);
  field("operation", r.operation, Presence::always);
  field("order", r.order, Presence::always);
  field("file", r.file, Presence::always);
  field("line", r.line, Presence::always);
  field("source", r.source, Presence::always);
}

void fields(Is<Strengthening> auto& r, auto& field) {
  field("code", r.code, Presence::always);
  field("operation", r.operation, Presence::always);
  field("order", r.order, Presence::always);
}

void fields(Is<Request> auto& r, auto& field) {
  field("seed", r.seed, Presence::always);
  field("first", r.first, Presence::always);
  field("executions", r.executions, Presence::always);
  field("seconds", r.seconds, Presence::always);
  field("explains", r.explains, Presence::always);
  field("strengthenings", r.strengthenings, Presence::always);
}

void fields(Is<Report> auto& r, auto& field) {
  field("executions", r.executions, Presence::always);
  field("seconds", r.seconds, Presence::always);
  field("bad_exits", r.bad_exits, Presence::always);
  field("failure", r.failure, Presence::always);
  field("stop", r.stop, Presence::always);
  field("explanation", r.explanation, Presence::always);
  field("sites", r.sites, Presence::always);
}

}  // namespace fenceline::simulation
