add_executable(examples peterson_lock.cpp spsc_queue.cpp store_buffering.cpp torn_write.cpp)
target_link_libraries(examples PRIVATE fenceline::fenceline GTest::gtest_main fenceline_warnings)
gtest_discover_tests(examples DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)
