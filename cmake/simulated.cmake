# fenceline::simulated: the runtime that stands in for ThreadSanitizer's, with the library's entry on top.
file(GLOB runtime CONFIGURE_DEPENDS simulator/runtime/*.cpp)
# Of record/file it needs only the codec, and the library alone has no use for that room.
add_library(fenceline_simulated SHARED ${runtime} app/library/simulated.cpp app/library/first_release.cpp
                                       record/file/json_codec.cpp)
add_library(fenceline::simulated ALIAS fenceline_simulated)
target_include_directories(fenceline_simulated PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                      $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(fenceline_simulated PUBLIC cxx_std_17)
target_link_libraries(fenceline_simulated PRIVATE fenceline_app_library fenceline_simulator_libraries fenceline_warnings)
# It defines malloc and its kin, so the compiler must not turn its own code into calls of them.
target_compile_options(fenceline_simulated PRIVATE -fno-builtin-malloc -fno-builtin-calloc -U_FORTIFY_SOURCE)
# The program has instrumented copies of the same templates, and the runtime must never call those.
target_link_options(fenceline_simulated PRIVATE LINKER:-Bsymbolic LINKER:-z,now LINKER:--as-needed)
target_precompile_headers(fenceline_simulated PRIVATE <algorithm> <deque> <functional> <map> <optional> <string> <vector>)
set_target_properties(fenceline_simulated PROPERTIES EXPORT_NAME simulated CXX_VISIBILITY_PRESET hidden
                      VISIBILITY_INLINES_HIDDEN ON LIBRARY_OUTPUT_DIRECTORY ${parts_folder})
if(NOT PROJECT_IS_TOP_LEVEL AND NOT FENCELINE_PROGRAM)
  set_target_properties(fenceline_simulated PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

# The flag is for compiling only: left off when linking, it leaves the calls to us.
target_compile_options(fenceline_simulated INTERFACE -fsanitize=thread -g -fno-builtin-memcpy -fno-builtin-memset
                       -D_GLIBCXX_USE_POSIX_SEMAPHORE $<$<CXX_COMPILER_ID:GNU>:-U__SANITIZE_THREAD__ -Wno-tsan>)
target_link_options(fenceline_simulated INTERFACE LINKER:${wrapped_calls})
