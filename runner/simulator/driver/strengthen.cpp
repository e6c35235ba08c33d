#include "simulator/driver/strengthen.hpp"

#include <utility>

#include "base/support/lookup.hpp"

namespace fenceline::simulator {
namespace {

constexpr std::uint64_t least_trial = 1500;
// A trial takes this many times the executions that the hardest failure so far needed.
constexpr std::uint64_t margin = 12;
constexpr int most_rounds = 6;

using Status = record::RepairRecord::Status;

struct TrialStopped {
  record::Cause cause;
};

// A trial that the clock has cut short proves nothing.
enum class Trial : std::uint8_t { fails, cut_off, passes };

// One operation in the source, in every instance of its template.
struct Line {
  Site site;
  std::vector<SiteCode> codes;
  std::optional<MemoryOrder> order;  // if it is to change
};

bool raises_failure_order(const Site& site, MemoryOrder order) {
  return site.failure_order && *site.failure_order < failure_order_of(order);
}

// From the cheapest.
std::vector<MemoryOrder> orders_above(const Site& site) {
  using enum MemoryOrder;
  std::vector<MemoryOrder> orders;
  if (raises_failure_order(site, site.order)) orders.push_back(site.order);
  if (site.order == relaxed && site.operation != AtomicOperation::store) orders.push_back(acquire);
  if (site.order == relaxed && site.operation != AtomicOperation::load) orders.push_back(release);
  if (site.order < acq_rel && site.operation >= AtomicOperation::update) orders.push_back(acq_rel);
  if (site.order < seq_cst) orders.push_back(seq_cst);
  return orders;
}

class Search {
 public:
  Search(Simulation simulation, const Report& first)
      : simulation_(std::move(simulation)), budget_(simulation_.request) {
    learn(first, true);
  }

  record::RepairRecord run() {
    for (int round = 0; round < most_rounds; ++round) {
      // An operation matters only if some failing execution has it, so the lines come from those.
      if (!raise_all(MemoryOrder::acq_rel) && !raise_all(MemoryOrder::seq_cst)) return hopeless();
      lower_each();
      if (survives_full_budget()) return repair();
      // It takes longer to fail than the trials gave it; they have grown.
    }
    is_minimal_ = false;
    if (raise_all(MemoryOrder::seq_cst) && survives_full_budget()) return repair();
    return hopeless();
  }

 private:
  // No order helps only if it fails with every operation seq_cst, those that we have no line for too.
  record::RepairRecord hopeless() {
    simulation_.request.is_all_seq_cst = true;
    if (survives_full_budget()) return {.status = Status::no_answer};
    return {.status = Status::impossible, .obstacle = last_.finding(), .has_atomics = !lines_.empty()};
  }

  // True if it has found more code.
  bool learn(const Report& report, bool is_fresh) {
    // A proof's seed names one graph, which other orders may not allow. The next trial's own proof stands in for it.
    needs_proofs_ |= is_proof_seed(report.seed);
    if (!is_proof_seed(report.seed)) add_once(failed_seeds_, report.seed);
    if (is_fresh) hardest_ = std::max(hardest_, report.executions);
    bool is_new = false;
    for (const Site& site : report.sites) {
      Line* line = find_first(lines_, [&](const Line& known) {
        return known.site.file == site.file && known.site.line == site.line && known.site.column == site.column &&
               known.site.operation == site.operation;
      });
      if (!line) line = &lines_.emplace_back(Line{site});
      if (line->site.variable != site.variable) line->site.variable.clear();
      if (has(line->codes, site.code)) continue;
      line->codes.push_back(site.code);
      line->site.order = std::min(line->site.order, site.order);
      is_new = true;
    }
    return is_new;
  }

  bool finds_failure() {
    last_ = simulate(simulation_).report;
    if (last_.stop != record::Cause::none) throw TrialStopped{last_.stop};
    has_learnt_ = last_.failure && learn(last_, simulation_.request.seeds.empty());
    return last_.failure.has_value();
  }

  // First every seed that has failed. Then fresh executions, so that a repair does not merely suit one set of them.
  bool survives(std::uint64_t executions, double seconds, bool explains) {
    Request& request = simulation_.request;
    request.explains = explains;
    request.strengthenings.clear();
    for (const Line& line : lines_)
      for (const SiteCode& code : line.codes)
        if (line.order) request.strengthenings.push_back({code, line.site.operation, *line.order});
    request.seeds = failed_seeds_;
    request.first = 0;
    request.executions = failed_seeds_.size();
    request.seconds = 0;
    request.drop_proof();
    if (!failed_seeds_.empty() && finds_failure()) return false;
    request.seeds.clear();
    request.first = (++runs_) << 32;
    request.executions = executions;
    request.seconds = seconds;
    if (budget_.tries_proof() && (can_be_proved_ || needs_proofs_)) {
      request.proof_seconds = seconds;
      request.proof_runs = budget_.proof_runs;
    }
    if (finds_failure()) return false;
    // Weaker orders only add executions.
    can_be_proved_ &= last_.proof.is_complete();
    return true;
  }

  std::uint64_t executions_passed() const { return last_.executions - last_.discarded; }

  bool survives_full_budget() {
    can_be_proved_ = true;
    return survives(budget_.executions, budget_.seconds, true);
  }

  Trial trial(bool explains) {
    const std::uint64_t executions = std::max(least_trial, margin * hardest_);
    if (!survives(executions, budget_.seconds / 2, explains)) return Trial::fails;
    if (last_.proof.is_complete()) return Trial::passes;
    return last_.executions < executions || executions_passed() == 0 || needs_proofs_ ? Trial::cut_off : Trial::passes;
  }

  bool can_be_lowered() {
    const Trial result = trial(false);
    is_minimal_ &= result != Trial::cut_off;
    return result == Trial::passes;
  }

  bool raise_all(MemoryOrder most) {
    do {
      for (Line& line : lines_) {
        line.order.reset();
        for (const MemoryOrder order : orders_above(line.site))
          if (order <= most) line.order = order;
      }
      if (trial(true) != Trial::fails) return true;
    } while (has_learnt_);
    return false;
  }

  // Fences go last, since one strong fence can spare several strong accesses.
  void lower_each() {
    std::ranges::stable_sort(lines_, {}, [](const Line& line) { return line.site.operation; });
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      const std::optional<MemoryOrder> held = std::exchange(lines_[i].order, std::nullopt);
      if (!held || can_be_lowered()) continue;
      for (const MemoryOrder order : orders_above(lines_[i].site)) {
        lines_[i].order = order;
        if (order == held || can_be_lowered()) break;
      }
    }
  }

  bool shares_its_line(const Site& site) const {
    return std::ranges::any_of(lines_, [&](const Line& other) {
      return other.site.file == site.file && other.site.line == site.line && other.site.column != site.column;
    });
  }

  record::RepairRecord repair() {
    constexpr std::array operations{"load", "store", "read-modify-write", "fence"};
    std::ranges::sort(lines_, {},
                      [](const Line& line) { return std::tie(line.site.file, line.site.line, line.site.column); });
    record::RepairRecord result{.status = Status::found,
                                .is_minimal = is_minimal_,
                                .executions = last_.proof.is_complete() ? last_.proof.executions : executions_passed(),
                                .is_well_tried = last_.executions >= margin * hardest_ && !needs_proofs_,
                                .proof = last_.proof,
                                .buffering_race = last_.buffering_race};
    for (const auto& [site, codes, order] : lines_)
      if (order)
        result.changes.push_back(
            {.place = {site.line, site.source, site.file},
             .order = std::string(name_of_order(*order)),
             .operation = operations.at(static_cast<std::size_t>(site.operation)),
             .failure_order =
                 std::string(raises_failure_order(site, *order) ? name_of_order(failure_order_of(*order)) : ""),
             .variable = site.variable,
             .column = shares_its_line(site) ? site.column : 0});
    return result;
  }

  Simulation simulation_;
  Request budget_;
  std::vector<Line> lines_;
  std::vector<std::uint64_t> failed_seeds_;
  std::uint64_t hardest_ = 0;  // the most executions that a failure has taken
  bool is_minimal_ = true;
  bool can_be_proved_ = true;
  bool needs_proofs_ = false;  // a sample has missed a failure
  std::uint64_t runs_ = 0;
  Report last_;
  bool has_learnt_ = false;
};

}  // namespace

record::RepairRecord strengthen(const Simulation& simulation, const Answer& found) {
  try {
    return Search(simulation, found.report).run();
  } catch (const TrialStopped& stopped) {
    return {.status = Status::no_answer, .stop = stopped.cause};
  }
}

}  // namespace fenceline::simulator
