#include "app/web/browser/class_folder.hpp"

#include <fmt/format.h>

#include "app/web/http/http.hpp"

namespace fenceline::app {

namespace {

constexpr int length_of_join_code = 20;

fs::path private_folder(fs::path path) {
  make_folder(path);
  // Some file systems have no permissions.
  std::error_code ignored;
  fs::permissions(path, fs::perms::owner_all, ignored);
  return path;
}

}  // namespace

ClassFolder::ClassFolder(const fs::path& path)
    : path_(path),
      secrets_(private_folder(path / ".serve")),
      claim_(secrets_ / "lock",
             fmt::format("another server is using '{}'; stop it, or give -o another folder", path.string())) {}

std::string ClassFolder::join_code() const {
  if (std::ssize(kept("code")) != length_of_join_code) keep("code", random_code(length_of_join_code));
  return kept("code");
}

}  // namespace fenceline::app
