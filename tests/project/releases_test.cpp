// What earlier releases offered must stay. tests/data/releases has what their programs printed, and never changes.
// Their examples are built beside these tests, and the snapshots show their result files in every format.
#include <fmt/format.h>

#include <set>

#include "base/support/lookup.hpp"
#include "harness.hpp"
#include "record/file/json_codec.hpp"
#include "record/file/result_file.hpp"

namespace fenceline {
namespace {

struct Release {
  const char* name;
  const char* result_file;
};

void add_fields(const Json& value, const std::string& path, std::set<std::string>& fields) {
  fields.insert(path);
  if (!value.is_structured()) return;
  for (const auto& item : value.items())
    add_fields(item.value(), value.is_array() ? path : path + "/" + item.key(), fields);
}

class EarlierRelease : public Shell, public testing::WithParamInterface<Release> {
 protected:
  Json recorded(const char* part) const {
    return Json::parse(project_file(fmt::format("tests/data/releases/{}.json", GetParam().name))).at(part);
  }

  Reply ask(const std::string& words) const {
    return run("cd \"$PROJECT/tests/data/snapshots/inputs\" && fenceline " + words);
  }
};

TEST_P(EarlierRelease, ItsCommandsTakeItsFlags) {
  const Json flags = recorded("flags");
  ASSERT_GE(flags.size(), 9U);
  for (const auto& command : flags.items()) {
    const Strings offered = split_words(ask(command.key() + " --help").out);
    ASSERT_FALSE(offered.empty()) << command.key();
    for (const std::string& flag : split_words(command.value().get<std::string>()))
      EXPECT_TRUE(has(offered, flag)) << command.key() << " " << flag;
  }
}

TEST_P(EarlierRelease, ItsFieldsAndColumnsAreThere) {
  const Json commands = recorded("fields");
  const bool is_x86 = contains(ask("machine").out, "tso");
  for (const auto& command : commands.items()) {
    if (contains(command.key(), "threads.c") && !CAN_SIMULATE) continue;
    std::set<std::string> fields;
    add_fields(Json::parse(ask(command.key() + " --format json").out), "", fields);
    // In every release, only a witness on x86 has steps with store buffers.
    if (!is_x86) fields.insert("/runs/explanation/steps/stores");
    for (const Json& field : command.value())
      EXPECT_TRUE(fields.contains(field.get<std::string>())) << command.key() << ": " << field;
  }
  // A script may pick a column by its number.
  const Json tables = recorded("columns");
  for (const auto& command : tables.items())
    EXPECT_TRUE(ask(command.key() + " --format csv").out.starts_with(command.value().get<std::string>()))
        << command.key();
}

TEST_P(EarlierRelease, ItsResultFileOpensWhole) {
  const std::string saved = project_file(GetParam().result_file);
  EXPECT_EQ(write_results(read_results(saved, "saved.json")), saved);
  EXPECT_EQ(ask(fmt::format("compare \"$PROJECT/{}\"", GetParam().result_file)).status, 0);
}

INSTANTIATE_TEST_SUITE_P(Both, EarlierRelease,
                         testing::Values(Release{"first", "tests/data/version-1.json"},
                                         Release{"second", "tests/data/second-release.json"}),
                         [](const auto& instance) { return instance.param.name; });

}  // namespace
}  // namespace fenceline
