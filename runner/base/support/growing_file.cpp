#include "base/support/growing_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/support/errors.hpp"

namespace fenceline::inline base {
namespace {

constexpr std::size_t cheap_to_rewrite = std::size_t{256} * 1024;

// The name is always the same, so that a later run clears away what a killed one left.
fs::path hidden_beside(const fs::path& path, std::string_view suffix) {
  return path.parent_path() / fmt::format(".{}.{}", path.filename().string(), suffix);
}

}  // namespace

GrowingFile::GrowingFile(const fs::path& path)
    : path_(fs::weakly_canonical(path)),
      spare_(hidden_beside(path_, "spare")),
      in_transit_(hidden_beside(path_, "old")) {
  drop_spare();
}

GrowingFile::~GrowingFile() { drop_spare(); }

void GrowingFile::drop_spare() {
  unlink(spare_.c_str());
  unlink(in_transit_.c_str());
  in_spare_ = 0;
}

bool GrowingFile::fill_spare(std::string_view ending) {
  const Descriptor spare(open(
      spare_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC | O_NOFOLLOW | (in_spare_ == 0 ? O_CREAT | O_EXCL : 0), 0600));
  struct stat current {};
  return spare.number() >= 0 && ftruncate(spare.number(), static_cast<off_t>(in_spare_)) == 0 &&
         write_all(spare.number(), std::string_view(body_).substr(in_spare_)) && write_all(spare.number(), ending) &&
         stat(path_.c_str(), &current) == 0 && fchmod(spare.number(), current.st_mode & 0777) == 0 &&
         fsync(spare.number()) == 0;
}

bool GrowingFile::swap_with_spare() {
  // Where there are no hard links, the old file is lost, and the next spare starts empty.
  const bool kept = link(path_.c_str(), in_transit_.c_str()) == 0;
  if (rename(spare_.c_str(), path_.c_str()) != 0) return false;
  in_spare_ = kept && rename(in_transit_.c_str(), spare_.c_str()) == 0 ? saved_ : 0;
  return true;
}

void GrowingFile::save(std::string_view ending) {
  if (saved_ < cheap_to_rewrite) {
    write_file(path_, body_ + std::string(ending));
  } else if (!fill_spare(ending) || !swap_with_spare()) {
    const int cause = errno;
    drop_spare();
    saved_ = 0;
    throw EnvironmentError(fmt::format("cannot write '{}': {}", path_.string(), std::strerror(cause)));
  }
  saved_ = body_.size();
}

}  // namespace fenceline::inline base
