# tests/ mirrors runner/. A file that ends in _test.cpp belongs to product_tests, unless a target here names it.
set(program $<TARGET_FILE:fenceline_main>)
set(compiler "${CMAKE_CXX_COMPILER} ${CMAKE_CXX_COMPILER_ARG1}")
if(CMAKE_CROSSCOMPILING)
  # Under QEMU, a user's file must be compiled by the cross compiler too.
  set(program ${PROJECT_BINARY_DIR}/qemu-fenceline)
  file(GENERATE OUTPUT ${program}
       CONTENT "#!/bin/sh\nCXX=\"\${CXX:-${compiler}}\" exec ${CMAKE_CROSSCOMPILING_EMULATOR} '$<TARGET_FILE:fenceline_main>' \"$@\"\n"
       FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
endif()
include_directories(.)

# The engine's tests stand alone, so that ThreadSanitizer sees no litmus test's deliberate races.
file(GLOB engine_sources CONFIGURE_DEPENDS hardware/engine/*_test.cpp base/machine/*_test.cpp)
add_executable(engine_tests ${engine_sources})
target_link_libraries(engine_tests PRIVATE fenceline_hardware_engine fenceline_warnings GTest::gtest_main)
target_compile_options(engine_tests PRIVATE ${cold_flags})
gtest_discover_tests(engine_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS engine TIMEOUT 300 RUN_SERIAL ON)

set(simulated_source ${CMAKE_CURRENT_SOURCE_DIR}/app/library/simulated_library_test.cpp)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
file(GLOB runtime_sources CONFIGURE_DEPENDS simulator/runtime/*_test.cpp)
list(REMOVE_ITEM sources ${engine_sources} ${simulated_source} ${runtime_sources})
add_executable(product_tests harness.cpp random_tests.cpp oracle/c_programs.cpp oracle/generator.cpp oracle/odd_assembly.cpp
                             oracle/story_replay.cpp oracle/threaded_programs.cpp ${sources})
target_link_libraries(product_tests PRIVATE fenceline_without_server_object fenceline_without_simulator_object
                                            fenceline_app_web_live fenceline_experiment_program
                                            fenceline_language_wasm fenceline::fenceline fenceline_warnings GTest::gtest_main)
target_compile_definitions(product_tests PRIVATE PROGRAM="${program}" PROJECT="${PROJECT_SOURCE_DIR}"
                                                 COMPILER="${compiler}" UNDER_QEMU=$<BOOL:${CMAKE_CROSSCOMPILING}>
                                                 CAN_SIMULATE=$<TARGET_EXISTS:fenceline_simulated>
                                                 CAN_SERVE=$<BOOL:${builds_server}>)
target_compile_options(product_tests PRIVATE -O0)
set_target_properties(product_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 20)
foreach(part fenceline_main fenceline_catalogue fenceline-server fenceline-simulator)
  if(TARGET ${part})
    add_dependencies(product_tests ${part})
  endif()
endforeach()
# See OnIdleCores in harness.hpp.
set(on_idle_cores "*OnIdleCores.*")
gtest_discover_tests(product_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES TEST_FILTER ${on_idle_cores}
                     PROPERTIES LABELS unit TIMEOUT 600 RUN_SERIAL ON)
gtest_discover_tests(product_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES TEST_FILTER -${on_idle_cores}
                     PROPERTIES LABELS unit TIMEOUT 600)

# The runtime's memory needs none of its hooks, so it is tested on every system, and under the sanitizers.
set(runtime ${PROJECT_SOURCE_DIR}/runner/simulator/runtime)
add_executable(runtime_tests ${runtime_sources} ${runtime}/own_memory.cpp ${runtime}/races.cpp ${runtime}/weak_memory.cpp)
target_link_libraries(runtime_tests PRIVATE fenceline_base_support fenceline_warnings GTest::gtest_main)
target_compile_options(runtime_tests PRIVATE -O0)
gtest_discover_tests(runtime_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS unit TIMEOUT 300)

add_executable(record_herd7 EXCLUDE_FROM_ALL oracle/record_herd7.cpp oracle/generator.cpp)
target_link_libraries(record_herd7 PRIVATE fenceline_base_support fenceline_warnings)

# Both releases' examples must keep passing. All but this one still stand in examples/ as they were released.
add_executable(first_release_examples first_release/spsc_queue.cpp)
target_include_directories(first_release_examples PRIVATE ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(first_release_examples PRIVATE fenceline::fenceline GTest::gtest_main)
gtest_discover_tests(first_release_examples DISCOVERY_MODE PRE_TEST TEST_PREFIX FirstRelease
                     PROPERTIES TIMEOUT 600 RUN_SERIAL ON)

if(TARGET fenceline_simulated)
  add_executable(simulated_tests ${simulated_source})
  target_link_libraries(simulated_tests PRIVATE fenceline::simulated fenceline_warnings GTest::gtest_main)
  gtest_discover_tests(simulated_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
endif()

foreach(reader litmus results)
  add_library(fuzz_${reader}_object OBJECT fuzz/${reader}.cpp)
  target_link_libraries(fuzz_${reader}_object PUBLIC fenceline_language_dialects fenceline_checker_models
                                                     fenceline_report_page fenceline_warnings)
  if(FENCELINE_FUZZERS)
    add_executable(fuzz_${reader})
    target_link_libraries(fuzz_${reader} PRIVATE fuzz_${reader}_object -fsanitize=fuzzer)
  endif()
endforeach()
