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

// All that one line does by one kind of operation, in every instance of its template.
struct Line {
  Site site;
  std::vector<std::uint64_t> codes;
  std::optional<MemoryOrder> order;  // if it is to change
};

// From the cheapest.
std::vector<MemoryOrder> orders_above(const Site& site) {
  using enum MemoryOrder;
  std::vector<MemoryOrder> orders;
  if (site.order == relaxed && site.operation != AtomicOperation::store) orders.push_back(acquire);
  if (site.order == relaxed && site.operation != AtomicOperation::load) orders.push_back(release);
  if (site.order < acq_rel && site.operation >= AtomicOperation::update) orders.push_back(acq_rel);
  if (site.order < seq_cst) orders.push_back(seq_cst);
  return orders;
}

class Search {
 public:
  Search(const BuiltProgram& program, Request request, const Report& first)
      : program_(program), request_(std::move(request)) {
    learn(first);
  }

  record::RepairRecord run() {
    for (int round = 0; round < most_rounds; ++round) {
      // An operation matters only if some failing execution has it, so the lines come from those.
      if (!raise_all(MemoryOrder::acq_rel) && !raise_all(MemoryOrder::seq_cst)) return hopeless();
      lower_each();
      if (passes(false)) return repair();
      // It takes longer to fail than the trials gave it; they have grown.
    }
    if (raise_all(MemoryOrder::seq_cst) && passes(false)) return repair();
    return hopeless();
  }

 private:
  record::RepairRecord hopeless() const { return {.status = Status::impossible, .obstacle = last_.finding}; }

  // True if it has found more code.
  bool learn(const Report& report) {
    trial_ = std::max(trial_, margin * report.executions);
    bool is_new = false;
    for (const Site& site : report.sites) {
      Line* line = find_first(lines_, [&](const Line& known) {
        return known.site.file == site.file && known.site.line == site.line && known.site.operation == site.operation;
      });
      if (!line) line = &lines_.emplace_back(Line{site});
      if (has(line->codes, site.code)) continue;
      line->codes.push_back(site.code);
      line->site.order = std::min(line->site.order, site.order);
      is_new = true;
    }
    return is_new;
  }

  bool passes(bool is_trial, bool explains = true) {
    Request request = request_;
    request.explains = explains;
    // Fresh executions each time, so that a repair does not merely suit one set of them.
    request.first = (++runs_) << 32;
    if (is_trial) request.executions = trial_;
    if (is_trial) request.seconds = request_.seconds / 2;
    for (const Line& line : lines_)
      for (const std::uint64_t code : line.codes)
        if (line.order) request.strengthenings.push_back({code, line.site.operation, *line.order});
    last_ = simulate(program_, request).report;
    if (last_.stop != record::Cause::none) throw TrialStopped{last_.stop};
    has_learnt_ = last_.failure && learn(last_);
    return !last_.failure;
  }

  bool raise_all(MemoryOrder most) {
    do {
      for (Line& line : lines_) {
        line.order.reset();
        for (const MemoryOrder order : orders_above(line.site))
          if (order <= most) line.order = order;
      }
      if (passes(true)) return true;
    } while (has_learnt_);
    return false;
  }

  // Fences go last, since one strong fence can spare several strong accesses.
  void lower_each() {
    std::ranges::stable_sort(lines_, {}, [](const Line& line) { return line.site.operation; });
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      const std::optional<MemoryOrder> held = std::exchange(lines_[i].order, std::nullopt);
      if (!held || passes(true, false)) continue;
      for (const MemoryOrder order : orders_above(lines_[i].site)) {
        lines_[i].order = order;
        if (order == held || passes(true, false)) break;
      }
    }
  }

  record::RepairRecord repair() {
    constexpr std::array operations{"load", "store", "read-modify-write", "fence"};
    std::ranges::sort(lines_, {}, [](const Line& line) { return std::tie(line.site.file, line.site.line); });
    record::RepairRecord result{.status = Status::found, .executions = last_.executions};
    for (const auto& [site, codes, order] : lines_)
      if (order)
        result.changes.push_back({.place = {site.line, site.source, site.file},
                                  .order = std::string(name_of_order(*order)),
                                  .operation = operations.at(static_cast<std::size_t>(site.operation))});
    return result;
  }

  const BuiltProgram& program_;
  Request request_;
  std::vector<Line> lines_;
  std::uint64_t trial_ = least_trial;
  std::uint64_t runs_ = 0;
  Report last_;
  bool has_learnt_ = false;
};

}  // namespace

record::RepairRecord strengthen(const BuiltProgram& program, const Request& request, const Answer& found) {
  try {
    return Search(program, request, found.report).run();
  } catch (const TrialStopped& stopped) {
    return {.status = Status::no_answer, .stop = stopped.cause};
  }
}

}  // namespace fenceline::simulator
