# What the main job needs. parts.cmake finds what only the server and the simulator need.
if(FENCELINE_STATIC)
  set(CMAKE_FIND_LIBRARY_SUFFIXES .a)
  set(Boost_USE_STATIC_LIBS ON)
endif()

find_package(Threads REQUIRED)
# fmt's own version file accepts any newer release.
find_package(fmt 8.1 REQUIRED)
# Debian has no static fmt, but its headers can stand alone.
if(FENCELINE_STATIC)
  set(fmt fmt::fmt-header-only)
else()
  set(fmt fmt::fmt)
endif()
# hwloc ships no CMake package.
find_path(HWLOC_INCLUDE_DIR hwloc.h REQUIRED)
find_library(HWLOC_LIBRARY hwloc REQUIRED)
add_library(fenceline_hwloc INTERFACE)
target_include_directories(fenceline_hwloc SYSTEM INTERFACE ${HWLOC_INCLUDE_DIR})
target_link_libraries(fenceline_hwloc INTERFACE ${HWLOC_LIBRARY})

if(FENCELINE_PROGRAM)
  find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options)
  find_package(nlohmann_json 3.10 REQUIRED)
  set(json nlohmann_json::nlohmann_json)
endif()
