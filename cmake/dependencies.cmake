if(FENCELINE_STATIC)
  set(CMAKE_FIND_LIBRARY_SUFFIXES .a)
  set(Boost_USE_STATIC_LIBS ON)
endif()

find_package(Threads REQUIRED)
# fmt's own version file accepts any newer release.
find_package(fmt 9 REQUIRED)
# hwloc ships no CMake package.
find_path(HWLOC_INCLUDE_DIR hwloc.h REQUIRED)
find_library(HWLOC_LIBRARY hwloc REQUIRED)
add_library(fenceline_hwloc INTERFACE)
target_include_directories(fenceline_hwloc SYSTEM INTERFACE ${HWLOC_INCLUDE_DIR})
target_link_libraries(fenceline_hwloc INTERFACE ${HWLOC_LIBRARY})

if(FENCELINE_PROGRAM)
  find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options)
  find_package(nlohmann_json 3.10 REQUIRED)
endif()

# Simulation leans on glibc's ways, and no sanitizer can run beside it.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(closefrom unistd.h FENCELINE_HAS_CLOSEFROM)
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND FENCELINE_HAS_CLOSEFROM AND NOT FENCELINE_STATIC
   AND NOT "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_RELEASE}" MATCHES "-fsanitize")
  find_package(nlohmann_json 3.10 QUIET)
  find_path(DW_INCLUDE_DIR elfutils/libdwfl.h)
  find_library(DW_LIBRARY dw)
  if(nlohmann_json_FOUND AND DW_INCLUDE_DIR AND DW_LIBRARY)
    add_library(fenceline_dwarf INTERFACE)
    target_link_libraries(fenceline_dwarf INTERFACE ${DW_LIBRARY} nlohmann_json::nlohmann_json)
  else()
    message(STATUS "Without libdw and nlohmann/json there is no fenceline::simulated, and no `check PROGRAM.cpp`")
  endif()
endif()

# Only `serve` needs these, and it says so if they were missing.
if(FENCELINE_PROGRAM AND NOT FENCELINE_STATIC)
  find_package(OpenSSL 3)
  find_package(PkgConfig)
  find_path(HTTPLIB_INCLUDE_DIR httplib.h)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(QRENCODE IMPORTED_TARGET libqrencode)
    # Debian compiles it, and its flags must match. Elsewhere it is one header.
    pkg_check_modules(HTTPLIB QUIET IMPORTED_TARGET cpp-httplib)
  endif()
  if(OPENSSL_FOUND AND QRENCODE_FOUND AND HTTPLIB_INCLUDE_DIR)
    add_library(fenceline_server_libraries INTERFACE)
    target_include_directories(fenceline_server_libraries SYSTEM INTERFACE ${HTTPLIB_INCLUDE_DIR})
    target_compile_definitions(fenceline_server_libraries INTERFACE CPPHTTPLIB_OPENSSL_SUPPORT)
    target_link_libraries(fenceline_server_libraries INTERFACE OpenSSL::SSL PkgConfig::QRENCODE Threads::Threads
                                                               $<TARGET_NAME_IF_EXISTS:PkgConfig::HTTPLIB>)
  else()
    message(WARNING "Without cpp-httplib, OpenSSL 3, libqrencode and pkg-config, `fenceline serve` can only export")
  endif()
endif()
