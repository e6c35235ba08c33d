// The parts of fenceline that only one command needs. They are files in lib/fenceline, beside the program's bin.
#pragma once

#include <filesystem>
#include <string_view>

namespace fenceline::inline base {

struct Part {
  std::string_view name;  // as the build calls it
  std::string_view file;
  std::string_view advice;  // for a user who lacks it
};

constexpr Part server_part{
    "server", "transport.so",
    "It needs cpp-httplib 0.10 or later, OpenSSL 3 or later and libqrencode, and a build that is not static. On Debian "
    "and Ubuntu, install libcpp-httplib-dev, libssl-dev, libqrencode-dev and pkgconf; with Homebrew, cpp-httplib, "
    "openssl@3 and qrencode. `serve --export` works without them"};
constexpr Part simulator_part{
    "simulator", "libfenceline_simulated.so",
    "It needs Linux with glibc 2.34 or later, libdw, and a build that is not static. On Debian and Ubuntu, install "
    "libdw-dev; on a Mac, use a Linux container"};
constexpr Part classroom_part{"classroom", "fenceline-serve", "`cmake --build build` builds it"};
constexpr Part catalogue_part{"catalogue", "catalogue.so", "`cmake --build build` builds it"};

bool has_part(const Part& part);

// Where the program still stands in its build folder, this builds the part if it is not there. Throws EnvironmentError
// with what is wrong and what to install.
std::filesystem::path require_part(const Part& part);

// The part stays loaded, since its threads may outlive any owner. Throws as require_part does.
const void* load_from_part(const Part& part, const char* symbol);

}  // namespace fenceline::inline base
