// The places in a test's own text at which its ordering can be strengthened.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "language/ir/statement.hpp"

namespace fenceline::language {

// Puts text in place of a stretch of the file, which may be empty.
struct Splice {
  std::size_t begin = 0;
  std::size_t end = 0;
  std::string text;
  long rank = 0;  // insertions at one place go in by rising rank; of two replacements, the higher wins

  bool operator==(const Splice&) const = default;
};

using Splices = std::vector<Splice>;

struct SiteUse {
  int thread = 0;
  int line = 0;       // as the thread's statements give it
  int call_line = 0;  // in the thread's own body
};

struct RepairSite {
  enum class Kind : std::uint8_t { access, fence, gap };

  Kind kind = Kind::gap;
  Expr::Kind access = Expr::Kind::load;
  Order order = Order::relaxed;  // that it has
  int loop_depth = 0;
  std::pair<std::size_t, long> place;  // tells it from the others
  std::string shared_in;               // "helper put" or "macro PUT", if it stands in one
  std::vector<SiteUse> uses;
  std::map<Order, Splices> splices;  // that give it at least this order; only where that adds something
};

struct SplicedText {
  std::string text;
  std::vector<int> old_lines;  // for each line, counted from 1, the one that it came from or follows
};

// Splices that are alike count once.
SplicedText spliced(std::string_view text, Splices splices);

}  // namespace fenceline::language
