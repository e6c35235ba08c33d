// The server and the simulator are parts. Each is the whole of fenceline once more, with the rooms and the libraries
// that only its commands need, as a program in lib/fenceline. So a first build can leave them out.
#pragma once

#include <string_view>

#include "base/support/text.hpp"

namespace fenceline::inline base {

struct Part {
  std::string_view name;    // its program is fenceline-NAME
  std::string_view advice;  // for a user who lacks it
};

constexpr Part server_part{
    "server",
    "It needs cpp-httplib 0.10 or later, OpenSSL 3 or later and libqrencode, and a build that is not static. On Debian "
    "and Ubuntu, install libcpp-httplib-dev, libssl-dev, libqrencode-dev and pkgconf; with Homebrew, cpp-httplib, "
    "openssl@3 and qrencode. `serve --export` works without them"};
constexpr Part simulator_part{
    "simulator",
    "It needs Linux with glibc 2.34 or later, libdw, and a build that is not static. On Debian and Ubuntu, install "
    "libdw-dev; on a Mac, use a Linux container"};

// Replaces this process with the part, which gets these words. A program that still stands in its build folder first
// builds the part if it must.
[[noreturn]] void hand_over(const Part& part, const std::string& command, const Strings& words);

// Throws EnvironmentError with what is wrong and what to install.
[[noreturn]] void throw_lacking(const Part& part);

}  // namespace fenceline::inline base
