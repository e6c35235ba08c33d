// What the engine asks of the operating system's scheduler.
#pragma once

#include <thread>

namespace fenceline {

// Processor time that the calling thread has had.
double thread_cpu_seconds();

// For a thread that will never return: lets it run only when nothing else wants to, and stops waiting for it.
void abandon_thread(std::thread& thread);

// Makes a forked child end when its parent does, where the system can.
void end_with_parent();

}  // namespace fenceline
