// The writer's bytes, against the binary format of the WebAssembly specification and its threads proposal.
#include "language/wasm/wasm_writer.hpp"

#include <fmt/format.h>

#include "harness.hpp"

namespace fenceline {
namespace {

std::string hex(std::string_view bytes) {
  Strings pairs;
  for (const unsigned char byte : bytes) pairs.push_back(fmt::format("{:02x}", byte));
  return join(pairs, " ");
}

TEST(WasmWriter, NumbersAreLeb128) {
  EXPECT_EQ(hex(wasm::Code().i32(63).i32(64).i32(-64).i32(-65).bytes()), "41 3f 41 c0 00 41 40 41 bf 7f");
  EXPECT_EQ(hex(wasm::Code().i64(INT64_MIN).bytes()), "42 80 80 80 80 80 80 80 80 80 7f");
  EXPECT_EQ(hex(wasm::Code().get(127).get(128).bytes()), "20 7f 20 80 01");
}

TEST(WasmWriter, AnAccessNamesItsWidthAndAlignment) {
  EXPECT_EQ(hex(wasm::Code().load(1).load(8).store(4, 200).bytes()), "31 00 00 29 03 00 3e 02 c8 01");
  EXPECT_EQ(hex(wasm::Code().atomic(wasm::Atomic::load, 4).atomic(wasm::Atomic::compare_exchange, 8).fence().bytes()),
            "fe 16 02 00 fe 49 03 00 fe 03 00");
}

using WasmModule = Shell;

TEST_F(WasmModule, WabtReadsItBackAsItWasMeant) {
  if (run("command -v wasm2wat").status != 0) GTEST_SKIP() << "it needs wabt";
  wasm::Function bump{"bump", {wasm::Type::i32}, {wasm::Type::i64}};
  bump.code.get(0).i64(-5).atomic(wasm::Atomic::add, 2);
  write("m.wasm", wasm::write_module({{"wait", {wasm::Type::i64}}, bump}, 3));
  const Reply reply = run("wasm2wat --enable-threads m.wasm");
  ASSERT_EQ(reply.status, 0) << reply.err;
  for (const char* part : {"(import \"env\" \"wait\"", "3 3 shared", "i64.const -5", "i64.atomic.rmw16.add_u",
                           "(export \"bump\" (func 1))"})
    EXPECT_TRUE(mentions(reply.out, part));
}

}  // namespace
}  // namespace fenceline
