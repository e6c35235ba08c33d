// A finding in words, as a result file holds it. Only report/ writes these texts.
#pragma once

#include "base/support/text.hpp"
#include "record/step.hpp"

namespace fenceline::record {

struct ExplanationStep {
  int thread = 0;
  int line = 0;
  std::string source;  // empty when a buffered store arrives
  std::string effect;
  Strings stores;       // one for each of Explanation::stores
  int reads_from = -1;  // an earlier or later step
  bool reordered = false;
  std::string file;          // only in a whole program
  int detail = -1;           // a Detail, or -1 if that is not known
  bool begins_loop = false;  // this step and those after it repeat for ever
};

// An execution as papers draw it. A thread's nodes stand in program order.
struct GraphNode {
  int thread = 0;
  std::string label;
};

struct GraphEdge {
  int from = 0;
  int to = 0;
  std::string relation;  // po, rf, co or fr
  bool in_cycle = false;
};

struct Explanation {
  std::string model;
  std::string headline;
  Strings stores;  // the names of the store buffers and memories; none for a model without them
  std::vector<ExplanationStep> steps;
  Strings reasons;  // lines to show as they are
  std::string conclusion;
  std::vector<GraphNode> nodes;
  std::vector<GraphEdge> edges;
};

}  // namespace fenceline::record
