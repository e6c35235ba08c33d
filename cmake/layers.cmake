add_library(fenceline_warnings INTERFACE)
# Designated initialisers leave members to their defaults on purpose, and GCC 12 finds overlaps in std::string that
# are not there.
target_compile_options(fenceline_warnings INTERFACE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
                                                    $<$<BOOL:${FENCELINE_WERROR}>:-Werror>)

# A static library from a folder of runner/. Its files may include only their own folder, those after USES, and what
# those may include; any other include fails the build. LINKS names other libraries. Without the program, only the
# files after FOR_LIBRARY are built, if any are named. With CHECK_ONLY, another target builds them all.
# The presets compile a folder as one unit, which cuts a first build by a third. ONE_BY_ONE exempts a folder whose
# files give the same names to their private parts.
function(fenceline_layer folder)
  cmake_parse_arguments(PARSE_ARGV 1 layer "CHECK_ONLY;ONE_BY_ONE" "" "USES;LINKS;FOR_LIBRARY;EXCEPT")
  string(REPLACE "/" "_" name ${folder})
  set(path ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  file(GLOB files CONFIGURE_DEPENDS ${path}/*.cpp ${path}/*.hpp ${path}/*.inc)
  set(sources ${files})
  if(layer_FOR_LIBRARY AND NOT FENCELINE_PROGRAM)
    list(TRANSFORM layer_FOR_LIBRARY PREPEND ${path}/ OUTPUT_VARIABLE sources)
  endif()
  list(TRANSFORM layer_EXCEPT PREPEND ${path}/)
  list(REMOVE_ITEM sources "" ${layer_EXCEPT})

  set(allowed ${folder})
  foreach(used IN LISTS layer_USES)
    list(APPEND allowed ${allowed_in_${used}})
    string(REPLACE "/" "_" used_name ${used})
    if(TARGET fenceline_${used_name})
      list(APPEND layer_LINKS fenceline_${used_name})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES allowed)
  set(allowed_in_${folder} ${allowed} PARENT_SCOPE)
  if(NOT FENCELINE_PROGRAM AND NOT layer_FOR_LIBRARY AND NOT folder IN_LIST whole_layers_of_library)
    return()
  endif()

  set(checked ${CMAKE_CURRENT_BINARY_DIR}/${name}.checked)
  string(REPLACE ";" "|" file_list "${files}")
  string(REPLACE ";" "|" allowed_list "${allowed}")
  add_custom_command(
    OUTPUT ${checked}
    COMMAND ${CMAKE_COMMAND} -DRUNNER=${CMAKE_CURRENT_SOURCE_DIR} -DLAYER=${folder} "-DFILES=${file_list}"
            "-DALLOWED=${allowed_list}" -P ${PROJECT_SOURCE_DIR}/cmake/check_includes.cmake
    COMMAND ${CMAKE_COMMAND} -E touch ${checked}
    DEPENDS ${files} ${PROJECT_SOURCE_DIR}/cmake/check_includes.cmake
    COMMENT "Checking what ${folder} includes"
    VERBATIM)
  if(layer_CHECK_ONLY OR NOT sources MATCHES "\\.cpp(;|$)")
    add_library(fenceline_${name} INTERFACE ${checked})
    target_link_libraries(fenceline_${name} INTERFACE ${layer_LINKS})
    return()
  endif()

  add_library(fenceline_${name} STATIC EXCLUDE_FROM_ALL ${sources} ${checked})
  target_include_directories(fenceline_${name} PUBLIC ${PROJECT_SOURCE_DIR}/runner)
  target_link_libraries(fenceline_${name} PUBLIC ${layer_LINKS} PRIVATE fenceline_warnings)
  set_target_properties(fenceline_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                                                     VISIBILITY_INLINES_HIDDEN ON)
  if(layer_ONE_BY_ONE)
    set_target_properties(fenceline_${name} PROPERTIES UNITY_BUILD OFF)
  endif()
  # Parsing the standard headers again for every file would double the time of a first build.
  if(name STREQUAL "support")
    target_precompile_headers(fenceline_support PRIVATE <fmt/format.h> <algorithm> <array> <atomic> <bitset> <chrono>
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
