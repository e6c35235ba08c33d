#include "app/web/browser/class_folder.hpp"

#include <fmt/format.h>

#include <random>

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

std::string random_code(int length) {
  constexpr std::string_view alphabet = "0123456789abcdefghjkmnpqrstvwxyz";
  std::random_device system_source("/dev/urandom");
  std::string code;
  while (std::ssize(code) < length) code += alphabet[system_source() % alphabet.size()];
  return code;
}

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
