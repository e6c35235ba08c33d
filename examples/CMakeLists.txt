add_executable(examples peterson_lock.cpp spsc_queue.cpp store_buffering.cpp torn_write.cpp)
target_link_libraries(examples PRIVATE fenceline::fenceline GTest::gtest_main fenceline_warnings)
gtest_discover_tests(examples DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600 RUN_SERIAL ON)

if(TARGET fenceline::simulated)
  add_executable(simulated_examples spsc_queue.cpp store_buffering.cpp)
  target_link_libraries(simulated_examples PRIVATE fenceline::simulated GTest::gtest_main fenceline_warnings)
  gtest_discover_tests(simulated_examples DISCOVERY_MODE PRE_TEST TEST_PREFIX Simulated PROPERTIES TIMEOUT 600)
endif()
