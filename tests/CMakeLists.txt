# Each test file has its own helpers, under whatever names suit it.
set(CMAKE_UNITY_BUILD OFF)
set(program $<TARGET_FILE:fenceline_main>)
set(compiler "${CMAKE_CXX_COMPILER} ${CMAKE_CXX_COMPILER_ARG1}")
if(CMAKE_CROSSCOMPILING)
  # Under QEMU, a user's file must be compiled by the cross compiler too.
  set(program ${PROJECT_BINARY_DIR}/qemu-fenceline)
  file(GENERATE OUTPUT ${program}
       CONTENT "#!/bin/sh\nCXX=\"\${CXX:-${compiler}}\" exec ${CMAKE_CROSSCOMPILING_EMULATOR} '$<TARGET_FILE:fenceline_main>' \"$@\"\n"
       FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
endif()

# The engine's tests stand alone, so that ThreadSanitizer sees no litmus test's deliberate races.
add_executable(engine_tests engine_test.cpp machine_test.cpp)
target_link_libraries(engine_tests PRIVATE fenceline_engine fenceline_warnings GTest::gtest_main)
gtest_discover_tests(engine_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS engine TIMEOUT 300)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(engine|machine|simulated_library)_test.cpp$")
add_executable(product_tests ${sources})
target_link_libraries(product_tests PRIVATE fenceline_lesson fenceline::fenceline fenceline_warnings GTest::gtest_main)
target_compile_definitions(product_tests PRIVATE PROGRAM="${program}" PROJECT="${PROJECT_SOURCE_DIR}"
                                                 COMPILER="${compiler}" UNDER_QEMU=$<BOOL:${CMAKE_CROSSCOMPILING}>
                                                 CAN_SIMULATE=$<TARGET_EXISTS:fenceline_simulated>)
target_compile_options(product_tests PRIVATE -O0)
target_precompile_headers(product_tests PRIVATE <gtest/gtest.h> <fmt/format.h> <filesystem> <random>)
add_dependencies(product_tests fenceline_main)
gtest_discover_tests(product_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)

# The first release's examples must keep passing. The others still stand in examples/ as they were.
add_executable(first_release_examples first_release/spsc_queue.cpp)
target_include_directories(first_release_examples PRIVATE ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(first_release_examples PRIVATE fenceline::fenceline GTest::gtest_main)
gtest_discover_tests(first_release_examples DISCOVERY_MODE PRE_TEST TEST_PREFIX FirstRelease PROPERTIES TIMEOUT 600)

if(TARGET fenceline_simulated)
  add_executable(simulated_tests simulated_library_test.cpp)
  target_link_libraries(simulated_tests PRIVATE fenceline::simulated fenceline_warnings GTest::gtest_main)
  gtest_discover_tests(simulated_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
endif()

foreach(reader litmus results)
  add_library(fuzz_${reader}_object OBJECT fuzz/${reader}.cpp)
  target_link_libraries(fuzz_${reader}_object PUBLIC fenceline_dialects fenceline_models fenceline_report
                                                     fenceline_warnings)
  if(FENCELINE_FUZZERS)
    add_executable(fuzz_${reader})
    target_link_libraries(fuzz_${reader} PRIVATE fuzz_${reader}_object -fsanitize=fuzzer)
  endif()
endforeach()
