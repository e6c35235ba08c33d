#include "hardware/engine/arena.hpp"

#include <algorithm>
#include <cstring>
#include <new>

#include "base/machine/processor.hpp"

namespace fenceline::hardware {
namespace {

constexpr std::size_t page_size = 4096;

template <class Word>
void fill(char* first, std::size_t gap, unsigned count, Word value) {
  if (gap == sizeof(Word)) {
    std::fill_n(reinterpret_cast<Word*>(first), count, value);
    return;
  }
  for (unsigned i = 0; i < count; ++i) *reinterpret_cast<Word*>(first + i * gap) = value;
}

// Most values fit a byte, and the first loop has no branch, so that it vectorises when the words are packed.
template <class Word>
void narrow(const char* first, std::size_t gap, unsigned count, unsigned char* __restrict small, long long* wide) {
  Word all_bits = 0;
  const auto copy = [&](std::size_t step) {
    for (std::size_t i = 0; i < count; ++i) {
      const Word word = *reinterpret_cast<const Word*>(first + i * step);
      small[i] = static_cast<unsigned char>(word);
      all_bits |= word;
    }
  };
  gap == sizeof(Word) ? copy(sizeof(Word)) : copy(gap);
  if (all_bits < abi::see_wide) return;
  std::fill_n(small, count, abi::see_wide);
  for (std::size_t i = 0; i < count; ++i)
    wide[i] = static_cast<long long>(*reinterpret_cast<const Word*>(first + i * gap));
}

// Calls the work with a zero of the unsigned type of this width.
template <class Work>
void with_word(std::size_t width, Work work) {
  switch (width) {
    case 1: return work(std::uint8_t{});
    case 2: return work(std::uint16_t{});
    case 4: return work(std::uint32_t{});
    default: return work(std::uint64_t{});
  }
}

template <class Visit>
void for_each_line(char* first, const Layout& layout, std::size_t cell_size, Visit visit) {
  const std::size_t step = cell_size > line_size ? line_size : std::max<std::size_t>(line_size, layout.instance_gap);
  for (std::size_t at = 0; at < layout.instances * layout.instance_gap; at += step) visit(first + at);
}

}  // namespace

template <class Item>
Arena::Block<Item> Arena::allocate(std::size_t count) {
  void* block = std::aligned_alloc(page_size, (count * sizeof(Item) / page_size + 1) * page_size);
  if (!block) throw std::bad_alloc();
  return Block<Item>(static_cast<Item*>(block));
}

Arena::Arena(const Kernel& kernel)
    : kernel_(kernel),
      memory_(allocate<char>(arena_size(kernel))),
      small_(allocate<unsigned char>((kernel.columns.size() + 1) * abi::column_gap)),
      wide_(allocate<long long>(kernel.columns.size() * abi::column_gap)) {}

Arena::~Arena() {
  for (const LiveObjects& live : live_)
    if (live.count > 0 && live.batch == observed_batches_)
      kernel_.objects.destroy(kernel_.context.get(), live.first, live.gap, live.count);
}

std::size_t Arena::first_column(int thread) const {
  const auto& columns = kernel_.columns;
  return std::find_if(columns.begin(), columns.end(), [&](const Column& column) { return column.thread == thread; }) -
         columns.begin();
}

abi::Frame Arena::frame_for(int thread, const Layout& layout) const {
  const std::size_t column = first_column(thread);
  return {memory_.get(), layout.cell_gap, layout.instance_gap,   small(column), wide(column),
          nullptr,       nullptr,         kernel_.context.get(), nullptr};
}

void Arena::construct_objects(int thread, std::uint8_t owner, const Layout& layout) const {
  const std::size_t threads = kernel_.threads.size();
  const bool owns_all = thread == (owner < threads ? owner : 0);
  const Slice mine =
      owner == split_evenly ? share_of(layout.instances, thread, threads) : Slice{0, owns_all ? layout.instances : 0};
  char* first = memory_.get() + mine.first * layout.instance_gap;
  kernel_.objects.construct(kernel_.context.get(), first, layout.instance_gap, mine.size());
  live_[thread] = {first, layout.instance_gap, mine.size(), observed_batches_};
  if (owner == flushed && owns_all) for_each_line(first, layout, kernel_.cell_size, flush_line);
}

void Arena::fill_cell(std::size_t cell, const Layout& layout) const {
  const Cell& facts = kernel_.cells[cell];
  char* first = cell_at(layout, cell);
  if (facts.points_to < 0)
    return with_word(width_of(cell), [&]<class Word>(Word) {
      fill(first, layout.instance_gap, layout.instances, static_cast<Word>(facts.initial));
    });
  const std::uint64_t target = reinterpret_cast<std::uintptr_t>(cell_at(layout, facts.points_to)) + facts.initial;
  for (std::size_t at = 0; at < layout.instances * layout.instance_gap; at += layout.instance_gap)
    *reinterpret_cast<std::uint64_t*>(first + at) = target + at;
}

void Arena::reset(int thread, const Setting& setting, const Layout& layout) const {
  if (kernel_.objects.construct) {
    construct_objects(thread, setting.owner(0), layout);
    return finish_memory_accesses();
  }
  const std::size_t threads = kernel_.threads.size();
  for (std::size_t cell = 0; cell < kernel_.cells.size(); ++cell) {
    const std::uint8_t owner = setting.owner(cell);
    const std::size_t in_turn = setting.together ? 0 : cell % threads;
    if ((owner < threads ? owner : in_turn) != static_cast<std::size_t>(thread)) continue;
    fill_cell(cell, layout);
    if (owner == flushed && kernel_.cells[cell].element == 0)
      for_each_line(cell_at(layout, cell), layout, kernel_.cell_size, flush_line);
  }
  // The tally pulled these lines away; a store that missed them would clog the store buffer in mid-test.
  for (std::size_t column = 0; column < kernel_.columns.size(); ++column)
    if (kernel_.columns[column].thread == thread) std::memset(small(column), 0, layout.instances);
  if (thread == 0 && kernel_.has_marks()) std::memset(marks(), 0, layout.instances);
  finish_memory_accesses();
}

void Arena::share(const Setting& setting, const Layout& layout) const {
  for (std::size_t cell = 0; cell < kernel_.cells.size(); ++cell)
    if (setting.owner(cell) == shared_by_all && kernel_.cells[cell].element == 0)
      for_each_line(cell_at(layout, cell), layout, kernel_.cell_size,
                    [](const volatile char* line) { [[maybe_unused]] const char read = *line; });
}

void Arena::observe(const Layout& layout, Slice slice) const {
  const std::size_t skipped = slice.first * layout.instance_gap;
  if (kernel_.objects.observe) {
    // Every thread stores the same number.
    observed_batches_.store(live_[0].batch + 1, std::memory_order_relaxed);
    kernel_.objects.observe(kernel_.context.get(), memory_.get() + skipped, layout.instance_gap, slice.size(),
                            small(0) + slice.first, wide(0) + slice.first);
    return;
  }
  for (std::size_t index = 0; index < kernel_.columns.size(); ++index) {
    const Column& column = kernel_.columns[index];
    if (column.thread < 0)
      with_word(width_of(column.cell), [&]<class Word>(Word) {
        narrow<Word>(cell_at(layout, column.cell) + skipped, layout.instance_gap, slice.size(),
                     small(index) + slice.first, wide(index) + slice.first);
      });
    if (column.may_hold_address) name_addresses(index, layout, slice);
  }
}

// Each instance has addresses of its own, but they are all to count as one outcome.
void Arena::name_addresses(std::size_t column, const Layout& layout, Slice slice) const {
  for (std::size_t cell = 0; cell < kernel_.cells.size(); ++cell) {
    const long long name = kernel_.cells[cell].name;
    if (name == 0) continue;
    const auto first = reinterpret_cast<std::uintptr_t>(cell_at(layout, cell));
    for (unsigned i = slice.first; i < slice.end; ++i) {
      if (small(column)[i] != abi::see_wide) continue;
      const std::uint64_t offset = wide(column)[i] - (first + i * layout.instance_gap);
      if (offset < kernel_.cell_size) wide(column)[i] = name + static_cast<long long>(offset);
    }
  }
}

bool shares_any_cell(const Kernel& kernel, const Setting& setting) {
  for (std::size_t cell = 0; cell < kernel.cells.size(); ++cell)
    if (setting.owner(cell) == shared_by_all) return true;
  return false;
}

}  // namespace fenceline::hardware
