// A C test as a WebAssembly module. A plain access to shared memory stands for `relaxed`, and an atomic one is seq_cst.
//
// It exports, for each thread T, `threadT(first, end, memory, cell_gap, instance_gap, results)`. Cell c of instance i
// is at memory + c * cell_gap + i * instance_gap, and the thread's observed registers go to `results` as 64-bit words,
// instance after instance. A loop calls the imported `wait(instance, signature)` as a native one calls
// abi::Frame::wait. `pausedT` is the same thread with pauses, and takes one more address: that of a 32-bit count of
// steps for each of its pause points. `pause(steps)` takes time, and `divide(0, 0)` gives
// the bits of this processor's NaN.
#pragma once

#include <string>

#include "language/ir/test.hpp"

namespace fenceline::language {

constexpr int wasm_memory_pages = 128;

// Why WebAssembly cannot run exactly this program; empty if it can.
std::string why_not_in_wasm(const Test& test);
std::string wasm_module(const Test& test);

}  // namespace fenceline::language
