// What `fix` found, for a test or a program.
#pragma once

#include "record/finding.hpp"
#include "record/program_proof.hpp"

namespace fenceline::record {

struct Change {
  enum class Kind : std::uint8_t { new_fence, stronger_order };

  Kind kind = Kind::stronger_order;
  SourcePlace place;
  std::string order;
  std::string operation;            // in a program: load, store, read-modify-write or fence
  std::string failure_order;        // likewise, if that of a compare-exchange must change
  std::string shared_in;            // in a test: "helper put" or "macro PUT"
  std::vector<ThreadLine> reaches;  // the lines of threads that run it
  std::string variable;             // in a program, if the operation always acts on one that has a name
  int column = 0;                   // likewise, if its line has another atomic operation
};

struct Processor {
  std::string architecture;
  std::string model;
};

struct RepairRecord {
  enum class Status : std::uint8_t { not_needed, found, wrong_under_sc, impossible, no_answer };

  Status status = Status::not_needed;
  std::string model;
  std::vector<Change> changes;
  std::optional<Finding> obstacle;  // where nothing helps: how it still goes wrong

  // A test's repair is checked by a model.
  bool holds_in_the_language = false;  // and not only on one kind of processor
  bool proven_cheapest = false;
  bool is_minimal = true;
  bool holds_for_two_entries = false;  // otherwise only for the test as written
  std::string bound;                   // if the result was checked only within one
  std::string limit;                   // if the test is too large
  std::vector<Processor> fails_on;     // the others on which the repaired test still goes wrong
  bool fails_in_the_language = false;
  bool has_race = false;
  std::string before;  // the two tests' text
  std::string after;

  // A program's is tried in simulation.
  std::uint64_t executions = 0;  // with the changes, and with no failure
  bool is_well_tried = true;     // those are many more than it took to find the failures
  Cause stop = Cause::none;      // if a trial gave no answer
  bool has_atomics = true;       // some take part in the failure
  ProgramProof proof;
  std::optional<BufferingRace> buffering_race;

  bool is_hopeless() const { return status == Status::wrong_under_sc || status == Status::impossible; }
};

}  // namespace fenceline::record
