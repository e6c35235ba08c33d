add_library(fenceline_warnings INTERFACE)
# Designated initialisers leave members to their defaults on purpose, and GCC 12 finds overlaps in std::string that
# are not there.
target_compile_options(fenceline_warnings INTERFACE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
                                                    $<$<BOOL:${FENCELINE_WERROR}>:-Werror>)

# A static library from a folder of runner/. It may use only the layers and libraries after USES.
function(fenceline_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "SOURCES;USES")
  add_library(fenceline_${name} STATIC EXCLUDE_FROM_ALL ${layer_SOURCES})
  target_include_directories(fenceline_${name} PUBLIC ${PROJECT_SOURCE_DIR}/runner)
  target_link_libraries(fenceline_${name} PUBLIC ${layer_USES} PRIVATE fenceline_warnings)
  set_target_properties(fenceline_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                                                     VISIBILITY_INLINES_HIDDEN ON)
  # Parsing the standard headers again for every file would double the time of a first build.
  if(name STREQUAL "support")
    target_precompile_headers(fenceline_support PRIVATE <fmt/core.h> <algorithm> <array> <atomic> <bitset> <chrono>
                              <filesystem> <functional> <map> <memory> <optional> <set> <string> <vector>)
  else()
    target_precompile_headers(fenceline_${name} REUSE_FROM fenceline_support)
  endif()
endfunction()

# Adds a source to the target in which `function`() gives the text of the files, named by their paths from `base`.
function(fenceline_embed target function base)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  string(REPLACE ";" "|" files "${ARGN}")
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DFUNCTION=${function} -DBASE=${base} "-DFILES=${files}" -P
            ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    DEPENDS ${ARGN} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    VERBATIM)
  target_sources(${target} PRIVATE ${output})
endfunction()
