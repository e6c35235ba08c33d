// One step of an execution, from the checker's witness or from the simulator's trace.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace fenceline::record {

constexpr int main_thread = -1;

struct SourcePlace {
  int line = 0;
  std::string source;  // the text of that line
  std::string file;    // only in a program

  bool operator==(const SourcePlace&) const = default;
};

// What a step acts on. A test's locations all have names, and a program's memory may have none.
struct Object {
  enum class Kind : std::uint8_t { named, in_state, block, in_block, numbered };

  std::string name;
  Kind kind = Kind::named;
  std::uint64_t offset = 0;  // in bytes, within a library test's state or a block
  int number = 0;            // for a block, the line that allocated it, if that is known
  std::string file;          // of that line

  bool operator==(const Object&) const = default;
};

struct NamedAccess {
  int thread = 0;
  int line = 0;
  std::string location;
  bool is_read = false;
  bool streams = false;
};

// Values are spelled as the test or the program would: 1, &a[1] or 0x..f10.
struct Binding {
  std::string location;
  std::string value;
  int receiver = -1;  // the thread that a buffered store is meant for, where that needs saying
};

struct Action {
  enum class Kind : std::uint8_t {
    read,
    read_own_buffer,
    read_initial,
    write,
    buffer,  // a write that waits in its thread's store buffer
    send,    // a write that sets out for the other threads' memories
    arrive,  // such a write gets to memory, or to other_thread's
    update,
    fence,
    end_round,
    free,
    lock,
    unlock,
    notify,
    notify_nobody,
    wait_for_ever,
    join_for_ever,
    loop_for_ever,
    time_out,
    wake_spuriously,
    fail,
  };

  Kind kind = Kind::read;
  Object object;
  std::string read;     // empty if the value is not followed
  std::string written;  // likewise
  std::string order;    // only in a program, whose source may not show it
  std::string missed;   // the newest value, if the step read or wrote behind it
  bool fails_spuriously = false;
  std::optional<int> other_thread;

  bool operator==(const Action&) const = default;
};

// How well the story can do without a step. Only older files have useful ones.
enum class Detail : std::uint8_t { essential, useful, needless };

struct Step {
  int thread = 0;
  SourcePlace place;
  Action action;
  int reads_from = -1;     // an earlier or later step
  bool is_marked = false;  // it took effect out of order, or is where a program failed
  std::optional<Detail> detail;
  bool begins_loop = false;  // this step and those after it repeat for ever
  // On an abstract machine, how things stand after it: each store buffer, then each memory.
  std::vector<std::vector<Binding>> stores;
  // If the place calls a library: where in it the step is taken, with the called function's name as the source.
  std::optional<SourcePlace> inside;
  std::optional<NamedAccess> overtakes;  // an earlier access of its thread that has yet to take effect
};

}  // namespace fenceline::record
