#include "base/support/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "base/support/errors.hpp"

namespace fenceline::inline base {
namespace {

[[noreturn]] void fail(std::string_view action, const fs::path& path, int error) {
  throw EnvironmentError(fmt::format("cannot {} '{}': {}", action, path.string(), std::strerror(error)));
}

// A file beside the target that takes its place when it is complete.
class Replacement {
 public:
  explicit Replacement(const fs::path& path)
      : target_(resolve(path)),
        draft_((target_.parent_path() / ".fenceline-XXXXXX").string()),
        file_(mkstemp(draft_.data())) {
    if (file_.number() < 0) fail("write", path, errno);
  }
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement() { unlink(draft_.c_str()); }

  bool commit(std::string_view bytes) {
    const mode_t mask = umask(0);
    umask(mask);
    struct stat old {};
    const bool replaces = stat(target_.c_str(), &old) == 0;
    return write_all(file_.number(), bytes) &&
           fchmod(file_.number(), replaces ? old.st_mode & 0777 : 0666 & ~mask) == 0 &&
           (!replaces || fsync(file_.number()) == 0) && rename(draft_.c_str(), target_.c_str()) == 0;
  }

 private:
  // Follows symbolic links, so that the link survives.
  static fs::path resolve(const fs::path& path) {
    std::error_code error;
    if (path.empty()) fail("write", path, ENOENT);
    if (fs::is_directory(path, error) || !path.has_filename()) fail("write", path, EISDIR);
    if (fs::exists(path, error) && access(path.c_str(), W_OK) != 0) fail("write", path, errno);
    fs::path target = fs::weakly_canonical(path, error);
    if (error) fail("write", path, error.value());
    return target;
  }

  fs::path target_;
  std::string draft_;
  Descriptor file_;
};

}  // namespace

bool is_stream(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored);
}

void Descriptor::close() {
  if (number_ >= 0) ::close(number_);
  number_ = -1;
}

ScratchFolder::ScratchFolder(const fs::path& parent) {
  std::string name = (parent / "fenceline-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) fail("make a folder in", parent, errno);
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

bool read_all(int descriptor, std::string& bytes, std::size_t limit) {
  std::array<char, 16384> chunk;
  while (bytes.size() <= limit) {
    const ssize_t got = read(descriptor, chunk.data(), chunk.size());
    if (got == 0) break;
    if (got < 0 && errno != EINTR) return false;
    if (got > 0) bytes.append(chunk.data(), static_cast<std::size_t>(got));
  }
  return true;
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t put = write(descriptor, bytes.data(), bytes.size());
    if (put < 0 && errno != EINTR) return false;
    if (put > 0) bytes.remove_prefix(static_cast<std::size_t>(put));
  }
  return true;
}

std::string read_file(const fs::path& path, std::size_t limit_in_megabytes) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  const std::size_t limit = limit_in_megabytes << 20;
  std::string bytes;
  if (file.number() < 0 || !read_all(file.number(), bytes, limit)) fail("read", path, errno);
  if (bytes.size() > limit)
    throw OverLimit(fmt::format("{}: the file is over the limit of {} MB", path.string(), limit_in_megabytes));
  return bytes;
}

std::string read_if_there(const fs::path& path) {
  try {
    return read_file(path);
  } catch (const Error&) {
    return "";
  }
}

void require_writable(const fs::path& path) {
  if (!is_stream(path)) {
    const Replacement trial(path);
  } else if (access(path.c_str(), W_OK) != 0) {
    fail("write", path, errno);
  }
}

void write_file(const fs::path& path, std::string_view bytes) {
  if (is_stream(path)) {
    const Descriptor stream(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (stream.number() < 0 || !write_all(stream.number(), bytes)) fail("write", path, errno);
    return;
  }
  Replacement replacement(path);
  if (!replacement.commit(bytes)) fail("write", path, errno);
}

void make_folder(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) throw EnvironmentError(fmt::format("cannot make the folder '{}': {}", path.string(), error.message()));
}

}  // namespace fenceline::inline base
