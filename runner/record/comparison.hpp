// Results from several machines, lined up by test and variant.
#pragma once

#include "record/judgement.hpp"
#include "record/record.hpp"
#include "record/shortfall.hpp"

namespace fenceline::record {

struct ComparedMachine {
  MachineRecord record;
  std::string label;  // differs from every other machine's
  std::vector<Shortfall> shortfalls;
};

// All of one machine's runs of one variant, added up.
struct ComparedCell {
  SavedRun total;                        // with the most telling of their verdicts
  std::optional<Judgement> new_grounds;  // where the meaning that was saved no longer fits
  int runs = 0;
  struct PlacementTotal {
    std::string name;
    std::uint64_t iterations = 0;
    std::uint64_t forbidden = 0;
    double seconds = 0;
  };
  std::vector<PlacementTotal> placements;
};

// Machines that are shown as one. Many of a kind fold into their processor family; the rest stand alone.
struct ComparedColumn {
  std::string label;
  std::string family;
  std::vector<std::size_t> machines;
};

struct ComparedRow {
  std::string test;  // tests of one name get their files, and the second also " #2"
  std::string order;
  std::string fence;
  std::string condition;
  bool by_name_only = false;  // some cells could be matched only by name and condition
  std::vector<Prediction> predictions;
  std::vector<std::optional<ComparedCell>> cells;   // one for each machine
  std::vector<std::optional<ComparedCell>> folded;  // one for each column
  std::optional<Prediction> with_ldapr;             // armv8-rcpc's, where it may differ from armv8's
};

// A row that failed in some columns and never in others.
struct Difference {
  std::size_t row = 0;
  std::vector<std::size_t> never;
  std::vector<std::size_t> seen;
  double highest_share = 0;
};

struct Comparison {
  std::vector<ComparedMachine> machines;
  std::vector<ComparedColumn> columns;
  std::vector<ComparedRow> rows;
  std::vector<Difference> differences;  // the starkest first
};

// `references` only fill rows that `results` have.
Comparison compare_results(const std::vector<Results>& results, const std::vector<Results>& references = {});

// A column's machines are unlike each other, so their counts never make one percentage.
struct Spread {
  int ran = 0;
  int failed = 0;
  // Of the machine in the middle of those that failed.
  std::uint64_t median_forbidden = 0;
  std::uint64_t median_iterations = 0;
};
Spread spread_of(std::vector<const RunRecord*> runs);
Spread spread_of(const ComparedRow& row, const ComparedColumn& column);
bool ran_on_arm(const Comparison& comparison, const ComparedRow& row);

// What the models expect of ARM processors, whichever instructions a compiler picks.
enum class ArmOutlook : std::uint8_t {
  not_asked,
  unknown,
  can_fail,
  can_fail_with_ldapr,
  can_deadlock,
  undefined,
  safe
};
ArmOutlook arm_outlook(const ComparedRow& row);

// Another harness gives no verdicts. Its zero on ARM is guaranteed where the models find the row safe there.
void judge_foreign_zeros(Comparison& comparison);
// A condition with its registers renamed in order, so that one test reads the same in every dialect.
std::string condition_shape(std::string_view condition);

}  // namespace fenceline::record
