// What the executions of one search notice on the side, to be put into the user's lines when it is over.
#pragma once

#include "record/program_proof.hpp"
#include "simulator/runtime/thread.hpp"

namespace fenceline::simulator {

// Finds a load-buffering race (Moiseenko, Kokologiannakis and Vafeiadis, OOPSLA 2022): a store that a load of the same
// object has led to, by way of another object, but does not happen before. RC11 never lets the load read that store,
// and C++ may. A program with no such race has no load buffering.
class BufferingWatch {
 public:
  // Around each atomic access. The second gives the context of a load that races with this one.
  void before(const ThreadViews& thread, Address address);
  std::optional<std::uint64_t> after(const ThreadViews& thread, const AtomicAccess& access, bool has_written,
                                     std::uint64_t context);

 private:
  struct Load {
    Address address = 0;
    Moment moment;
    std::uint32_t left_at = 0;  // the time of its thread's next store to another object
    std::uint64_t context = 0;
  };
  // A thread's accesses to one object in a row. What it hears from those cannot close a cycle.
  struct Stay {
    Address address = 0;
    View on_arrival;
    std::uint64_t heard = 0;  // since then
  };

  List<Load> loads_;
  List<Stay> stays_;
};

struct Sightings {
  Map<std::uint64_t, List<Frame>> accesses;  // by context, until there is a race
  std::optional<std::pair<std::uint64_t, std::uint64_t>> buffering_race;
  Map<std::uint64_t, List<Frame>> clock_reads;
};

// These use the heap.
std::optional<record::BufferingRace> buffering_race_in(const Sightings& sightings);
// Those that the standard library's timed waits did not make.
std::vector<record::SourcePlace> own_clock_reads(const Sightings& sightings);
// The innermost call that is not the system's.
record::SourcePlace place_of(const List<Frame>& frames);

}  // namespace fenceline::simulator
