#include "simulator/runtime/outputs.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/support/errors.hpp"

namespace fenceline::simulator {

namespace {

constexpr std::size_t longest_kept = 2000;
// More than the driver keeps, so that what it keeps is counted by every process.
constexpr std::size_t most_kept = 2000;
// A write beyond this fails, so that endless printing cannot fill the memory.
constexpr off_t longest_written = 64 << 20;

}  // namespace

OutputCapture::OutputCapture() : file_(memfd_create("stdout", MFD_ALLOW_SEALING)) {
  if (ftruncate(file_.number(), longest_written) != 0 || fcntl(file_.number(), F_ADD_SEALS, F_SEAL_GROW) != 0)
    throw EnvironmentError("the simulation cannot make a file in memory for the program's output");
  dup2(file_.number(), STDOUT_FILENO);
}

List<char> OutputCapture::take(bool has_failed) const {
  if (lseek(STDOUT_FILENO, 0, SEEK_CUR) == 0) return {};
  // The program may have closed it.
  dup2(file_.number(), STDOUT_FILENO);
  const auto length = static_cast<std::size_t>(lseek(file_.number(), 0, SEEK_CUR));
  // One byte more than is kept shows that there was more.
  List<char> text(std::min(length, has_failed ? longest_kept : longest_kept + 1));
  const auto first = static_cast<off_t>(has_failed ? length - text.size() : 0);
  text.resize(std::max<ssize_t>(0, pread(file_.number(), text.data(), text.size(), first)));
  lseek(file_.number(), 0, SEEK_SET);
  return text;
}

void OutputTally::add(const Ending& ending, std::uint64_t number, std::uint64_t seed) {
  auto found = counts_.find(ending.output);
  if (found == counts_.end()) {
    is_full_ = counts_.size() == most_kept;
    if (is_full_) return;
    found = counts_.emplace(ending.output, record::ProgramOutput{.first = number, .seed = seed}).first;
  }
  ++found->second.count;
  found->second.in_order += ending.is_in_order ? 1 : 0;
}

std::vector<record::ProgramOutput> OutputTally::listed() const {
  std::vector<record::ProgramOutput> outputs;
  for (const auto& [bytes, counts] : counts_) {
    record::ProgramOutput& output = outputs.emplace_back(counts);
    output.text = text_of_output(bytes);
    output.is_cut = bytes.size() > longest_kept;
  }
  return outputs;
}

std::string text_of_output(const List<char>& output) { return {output.data(), std::min(output.size(), longest_kept)}; }

}  // namespace fenceline::simulator
