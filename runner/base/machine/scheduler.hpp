// What the engine asks of the operating system's scheduler.
#pragma once

#include <functional>
#include <thread>

namespace fenceline::inline base {

// Processor time that the calling thread has had.
double thread_cpu_seconds();

// For a thread that will never return: lets it run only when nothing else wants to, and stops waiting for it.
void abandon_thread(std::thread& thread);

// Makes a forked child end when its parent does.
void end_with_parent();
// Where threads cannot be bound but have a class of service, as on macOS: asks for the fast or the slow cores.
void ask_for_cores(bool fast);
// For work that needs no particular CPUs: one for each, within the quota. It is quicker than loading the topology.
int threads_worth_starting();
// Runs the work on this many threads, and rethrows what one throws. Each has a large stack; macOS would give 512 KB.
void run_in_parallel(int threads, const std::function<void()>& work);

}  // namespace fenceline::inline base
