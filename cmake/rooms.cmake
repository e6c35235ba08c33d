add_library(fenceline_warnings INTERFACE)
# Designated initialisers leave members to their defaults on purpose, and GCC 12 finds overlaps in std::string that
# are not there.
target_compile_options(fenceline_warnings INTERFACE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                       $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict> $<$<BOOL:${FENCELINE_WERROR}>:-Werror>)

set(FENCELINE_COLD_FLAGS "" CACHE STRING "Flags for the code in which no time is spent, such as -O1 for a quicker build")
separate_arguments(cold_flags UNIX_COMMAND "${FENCELINE_COLD_FLAGS}")

# A folder of runner/, and the folders that its arrows point to. Every folder may use base.
function(fenceline_folder folder)
  set(reached ${folder} base)
  foreach(used IN LISTS ARGN)
    list(APPEND reached ${reached_from_${used}})
  endforeach()
  set(reached_from_${folder} ${reached} PARENT_SCOPE)
endfunction()

function(fenceline_require_arrow room used_room)
  string(REGEX REPLACE "/.*" "" folder ${room})
  string(REGEX REPLACE "/.*" "" used_folder ${used_room})
  if(NOT used_folder IN_LIST reached_from_${folder})
    message(FATAL_ERROR "${room} uses ${used_room}, but no arrow leads from ${folder} to ${used_folder}")
  endif()
endfunction()

function(fenceline_compile_like_a_room target)
  cmake_parse_arguments(PARSE_ARGV 1 the COLD "" "")
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                                             VISIBILITY_INLINES_HIDDEN ON)
  if(the_COLD)
    target_compile_options(${target} PRIVATE ${cold_flags})
  endif()
  # Parsing the standard headers again for every file would double the time of a first build.
  # Clang takes a precompiled header only at the optimisation level that it was made with.
  set(header_owner fenceline_base_support)
  if(the_COLD AND cold_flags AND NOT CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    set(header_owner fenceline_base_machine)
  endif()
  if(target STREQUAL header_owner)
    target_precompile_headers(${target} PRIVATE <fmt/format.h> <algorithm> <array> <atomic> <bitset> <chrono>
                              <filesystem> <functional> <map> <memory> <optional> <set> <span> <string> <thread> <vector>)
  else()
    target_precompile_headers(${target} REUSE_FROM ${header_owner})
  endif()
endfunction()

# A static library from a room: a folder of runner/, or a folder inside one. Its files may include only their own room,
# those after USES, and what those may include; any other include fails the build.
#   LINKS        other libraries.
#   FOR_LIBRARY  it is built even when the program is not.
#   EXCEPT       files that another target builds. With CHECK_ONLY, that is all of them.
#   WITH         an earlier room whose library it joins. The presets compile a library as one unit, and each unit
#                pays again for the templates that it shares with the others.
#   COLD         no time is spent in it, so it gets FENCELINE_COLD_FLAGS.
function(fenceline_room room)
  cmake_parse_arguments(PARSE_ARGV 1 the "CHECK_ONLY;COLD;FOR_LIBRARY" WITH "USES;LINKS;EXCEPT")
  string(REPLACE "/" "_" target fenceline_${room})
  set(path ${CMAKE_CURRENT_SOURCE_DIR}/${room})
  file(GLOB files CONFIGURE_DEPENDS ${path}/*.cpp ${path}/*.hpp ${path}/*.inc)
  set(sources ${files})
  list(TRANSFORM the_EXCEPT PREPEND ${path}/)
  list(REMOVE_ITEM sources "" ${the_EXCEPT})

  set(allowed ${room})
  foreach(used IN LISTS the_USES)
    fenceline_require_arrow(${room} ${used})
    list(APPEND allowed ${allowed_in_${used}})
    string(REPLACE "/" "_" used_target fenceline_${used})
    if(TARGET ${used_target})
      list(APPEND the_LINKS ${used_target})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES allowed)
  # A front door reaches these only through experiment.
  if(room MATCHES "^app/" AND NOT room STREQUAL app/build)
    list(FILTER allowed EXCLUDE REGEX "^(language|checker|hardware)/")
  endif()
  set(allowed_in_${room} ${allowed} PARENT_SCOPE)
  if(NOT FENCELINE_PROGRAM AND NOT the_FOR_LIBRARY)
    return()
  endif()

  set(checked ${CMAKE_CURRENT_BINARY_DIR}/${target}.checked)
  string(REPLACE ";" "|" file_list "${files}")
  string(REPLACE ";" "|" allowed_list "${allowed}")
  add_custom_command(
    OUTPUT ${checked}
    COMMAND ${CMAKE_COMMAND} -DRUNNER=${CMAKE_CURRENT_SOURCE_DIR} -DROOM=${room} "-DFILES=${file_list}"
            "-DALLOWED=${allowed_list}" -P ${PROJECT_SOURCE_DIR}/cmake/check_includes.cmake
    COMMAND ${CMAKE_COMMAND} -E touch ${checked}
    DEPENDS ${files} ${PROJECT_SOURCE_DIR}/cmake/check_includes.cmake
    COMMENT "Checking what ${room} includes"
    VERBATIM)
  target_sources(fenceline_include_check PRIVATE ${checked})
  if(the_CHECK_ONLY OR NOT sources MATCHES "\\.cpp(;|$)")
    add_library(${target} INTERFACE)
    target_link_libraries(${target} INTERFACE ${the_LINKS})
    return()
  endif()

  if(the_WITH)
    string(REPLACE "/" "_" host fenceline_${the_WITH})
    target_sources(${host} PRIVATE ${sources})
    add_library(${target} ALIAS ${host})
    foreach(link IN LISTS the_LINKS)
      get_target_property(joined ${link} ALIASED_TARGET)
      if(NOT host STREQUAL link AND NOT host STREQUAL joined)
        target_link_libraries(${host} PUBLIC ${link})
      endif()
    endforeach()
    return()
  endif()

  add_library(${target} STATIC EXCLUDE_FROM_ALL ${sources})
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR}/runner)
  target_link_libraries(${target} PUBLIC ${the_LINKS} PRIVATE fenceline_warnings)
  fenceline_compile_like_a_room(${target} ${ARGN})
endfunction()

# Adds a source to the target in which `function`() gives the text of the files, named by their paths from `base`.
# A target with a step of its own waits until all that it links is built, so such steps get targets of their own.
function(fenceline_embed target function base)
  string(REPLACE "::" "_" name ${function})
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  string(REPLACE ";" "|" files "${ARGN}")
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DFUNCTION=${function} -DBASE=${base} "-DFILES=${files}" -P
            ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    DEPENDS ${ARGN} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    VERBATIM)
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${output})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/runner)
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden UNITY_BUILD OFF)
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:${name}>)
endfunction()
