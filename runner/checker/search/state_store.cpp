#include "checker/search/state_store.hpp"

namespace fenceline::checker {
namespace {

constexpr std::size_t longest_word = 10;

// Seven bits a byte; adding 1 makes the common -1 short.
void pack(char*& out, Value value) {
  std::uint64_t rest = static_cast<std::uint64_t>(value) + 1;
  for (; rest >= 0x80; rest >>= 7) *out++ = static_cast<char>(rest | 0x80);
  *out++ = static_cast<char>(rest);
}

Value unpack(const char*& in) {
  std::uint64_t value = 0;
  for (int shift = 0;; shift += 7) {
    const auto byte = static_cast<unsigned char>(*in++);
    value |= std::uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) return static_cast<Value>(value - 1);
  }
}

}  // namespace

std::string_view StateStore::packed(std::uint32_t number) const {
  return {packed_.data() + starts_[number], starts_[number + 1] - starts_[number]};
}

std::uint32_t& StateStore::slot_for(std::string_view key) {
  for (std::size_t at = std::hash<std::string_view>{}(key);; ++at) {
    std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
    if (slot == 0 || packed(slot - 1) == key) return slot;
  }
}

std::pair<std::uint32_t, bool> StateStore::insert(const MachineState& state) {
  scratch_.resize(std::max(scratch_.size(), (state.words.size() + 5 * state.pending.size()) * longest_word));
  char* out = scratch_.data();
  for (const Value word : state.words) pack(out, word);
  for (const PendingWrite& write : state.pending)
    for (const Value word : {Value{write.writer}, Value{write.view}, Value{write.cell}, write.value,
                             Value{write.after_barrier + 2 * write.streams}})
      pack(out, word);
  const std::string_view key(scratch_.data(), out - scratch_.data());

  std::uint32_t& slot = slot_for(key);
  if (slot != 0) return {slot - 1, false};
  packed_ += key;
  starts_.push_back(static_cast<std::uint32_t>(packed_.size()));
  slot = size();
  if (size() > slots_.size() / 2) {
    slots_.assign(slots_.size() * 4, 0);
    for (std::uint32_t number = 0; number < size(); ++number) slot_for(packed(number)) = number + 1;
  }
  return {size() - 1, true};
}

void StateStore::load(std::uint32_t number, MachineState& state) const {
  const std::string_view bytes = packed(number);
  const char* in = bytes.data();
  for (Value& word : state.words) word = unpack(in);
  state.pending.clear();
  const auto small = [&] { return static_cast<int>(unpack(in)); };
  while (in != bytes.data() + bytes.size()) {
    PendingWrite write{ThreadId(small()), small(), CellId(small()), unpack(in)};
    const int marks = small();
    write.after_barrier = marks % 2 != 0;
    write.streams = marks / 2 != 0;
    state.pending.push_back(write);
  }
}

}  // namespace fenceline::checker
