# An outside project, which scripts/check-install builds with examples/store_buffering.cpp copied beside it.
cmake_minimum_required(VERSION 3.22)
project(consumer CXX)

if(FENCELINE_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(fenceline GIT_REPOSITORY ${FENCELINE_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(fenceline)
else()
  find_package(fenceline 1 REQUIRED)
endif()
find_package(GTest REQUIRED)

add_executable(consumer store_buffering.cpp)
target_link_libraries(consumer PRIVATE fenceline::fenceline GTest::gtest_main)

add_executable(simulated_consumer store_buffering.cpp)
target_link_libraries(simulated_consumer PRIVATE fenceline::simulated GTest::gtest_main)
