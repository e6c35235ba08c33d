// What `fix` found.
#pragma once

#include <cstdint>
#include <string>

#include "support/text.hpp"

namespace fenceline {

struct RepairRecord {
  enum class Status : std::uint8_t { not_needed, found, wrong_under_sc, impossible, too_large };

  Status status = Status::not_needed;
  std::string model;
  bool holds_in_the_language = false;  // and not only on one kind of processor
  std::size_t fences = 0;
  std::size_t stronger_orders = 0;
  bool proven_cheapest = false;
  std::string bound;  // if the result was checked only within one
  std::string limit;  // if the program is too large
  Strings fails_on;   // the other processors on which the repaired program still goes wrong
  bool fails_in_the_language = false;
  bool has_race = false;
  std::string before;  // the two programs' text
  std::string after;

  bool is_hopeless() const { return status == Status::wrong_under_sc || status == Status::impossible; }
};

}  // namespace fenceline
