#include "harness.hpp"

#include <fmt/core.h>

#include "experiment/catalogue.hpp"
#include "results/result_file.hpp"
#include "support/lookup.hpp"
#include "support/process.hpp"
#include "syntax/parse.hpp"

namespace fenceline {

Program parsed(std::string_view text) { return parse_litmus(text, "test.litmus").program; }

Program from_catalogue(std::string_view name, Variant variant) {
  if (const CatalogueEntry* entry = find_named(catalogue(), name)) return rewrite(load(*entry), variant);
  throw std::logic_error(fmt::format("the catalogue has no {}", name));
}

std::string project_file(const std::string& path) { return read_file(fs::path(PROJECT) / path); }

testing::AssertionResult mentions(std::string_view text, std::string_view part) {
  const bool found = text.find(part) != std::string_view::npos;
  return testing::AssertionResult(found) << "looked for \"" << part << "\" in:\n" << text.substr(0, 4000);
}

Shell::Shell() { write("bin/fenceline", "#!/bin/sh\nexec '" PROGRAM "' \"$@\"\n"); }

Reply Shell::run(const std::string& command) const {
  const std::string script = fmt::format(
      "cd \"$1\"; chmod +x bin/*; export PATH=\"$1/bin:$PATH\" XDG_CACHE_HOME=\"$1/cache\" PROJECT=\"$2\"; "
      "unset NO_COLOR; {{ {}\n}} </dev/null >.out 2>.err",
      command);
  const int status = run_process({"bash", "-c", script, "bash", folder_.path().string(), PROJECT}).exit_code;
  return {status, read(".out"), read(".err")};
}

Results Shell::results_of(const std::string& arguments) const {
  const Reply reply = run("fenceline run --format json " + arguments);
  EXPECT_EQ(reply.status, 0) << reply.err;
  return read_results(reply.out, "stdout");
}

void Shell::write(const std::string& name, std::string_view text) const {
  fs::create_directories((folder_.path() / name).parent_path());
  write_file(folder_.path() / name, text);
}

std::string Shell::read(const std::string& name) const { return read_file(folder_.path() / name); }

}  // namespace fenceline
