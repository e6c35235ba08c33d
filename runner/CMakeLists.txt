add_library(fenceline_configuration INTERFACE)
target_include_directories(fenceline_configuration INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/generated)
# The linker sends these calls of a simulated program to the runtime.
set(wrapped_calls --wrap=memcpy,--wrap=memmove,--wrap=memset,--wrap=memcmp,--wrap=strcpy)

# The folders, and the arrows between them. docs/architecture.md gives each one's job.
fenceline_folder(base)
fenceline_folder(language)
fenceline_folder(checker language)
fenceline_folder(hardware)
fenceline_folder(record)
fenceline_folder(simulator record)
fenceline_folder(experiment checker hardware simulator)
fenceline_folder(report record)
fenceline_folder(app experiment report)

# The rooms. Every product of the build waits for the check of their includes.
add_custom_target(fenceline_include_check)
fenceline_room(base/support LINKS ${fmt} FOR_LIBRARY)
fenceline_room(base/abi FOR_LIBRARY)
fenceline_room(base/machine USES base/support LINKS fenceline_hwloc Threads::Threads ${CMAKE_DL_LIBS} FOR_LIBRARY COLD)

fenceline_room(language/ir USES base/support)
fenceline_room(language/syntax USES language/ir COLD)
fenceline_room(language/emit USES language/ir base/abi WITH language/syntax)
fenceline_room(language/wasm USES language/ir base/abi COLD)
file(GLOB dialects LIST_DIRECTORIES true RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS language/dialects/*)
list(FILTER dialects EXCLUDE REGEX "\\.")
fenceline_room(language/dialects/c USES language/syntax language/emit COLD)
fenceline_room(language/dialects/linux USES language/dialects/c WITH language/dialects/c)
foreach(dialect IN LISTS dialects)
  if(NOT DEFINED allowed_in_${dialect})
    fenceline_room(${dialect} USES language/syntax language/emit WITH language/syntax)
  endif()
endforeach()
fenceline_room(language/dialects USES ${dialects} WITH language/dialects/c)
# The rest reaches a dialect only through its row in the table of dialects.
list(REMOVE_ITEM allowed_in_language/dialects ${dialects})

fenceline_room(checker/search USES language/ir)
fenceline_room(checker/models USES checker/search WITH checker/search)
fenceline_room(checker/diagnose USES checker/models language/syntax COLD)

fenceline_room(hardware/compile USES base/support base/abi LINKS fenceline_configuration ${CMAKE_DL_LIBS} COLD)
fenceline_room(hardware/engine USES base/machine base/abi FOR_LIBRARY)

fenceline_room(record USES base/support FOR_LIBRARY COLD)
fenceline_room(record/file USES record LINKS ${json} COLD)

fenceline_room(simulator/protocol USES record/file)
fenceline_room(simulator/driver USES simulator/protocol base/machine LINKS fenceline_configuration COLD)
fenceline_room(simulator/runtime USES simulator/protocol CHECK_ONLY)

fenceline_room(experiment/counts USES hardware/engine record FOR_LIBRARY COLD)
fenceline_room(experiment/selection USES language/dialects base/machine record WITH experiment/counts)
fenceline_room(experiment/check USES experiment/selection checker/models WITH experiment/counts)
fenceline_room(experiment/explain USES experiment/check checker/diagnose WITH experiment/counts)
fenceline_room(experiment/run USES experiment/explain experiment/counts hardware/compile WITH experiment/counts)
fenceline_room(experiment/live USES experiment/run COLD)
fenceline_room(experiment/browser USES experiment/run language/wasm record/file WITH experiment/live)
fenceline_room(experiment/program USES experiment/run simulator/driver COLD)

fenceline_room(report/phrases USES record FOR_LIBRARY WITH record)
fenceline_room(report/story USES report/phrases FOR_LIBRARY WITH record)
fenceline_room(report/terminal USES report/story FOR_LIBRARY WITH record)
fenceline_room(report/export USES report/story record/file WITH record/file)
fenceline_room(report/page USES report/export WITH record/file)

fenceline_room(app/lesson USES experiment/run report/terminal COLD)
fenceline_room(app/library USES experiment/counts report/terminal simulator/runtime FOR_LIBRARY
               EXCEPT library.cpp first_release.cpp simulated.cpp)
fenceline_room(app/web/transport USES base/machine CHECK_ONLY)
fenceline_room(app/web/http USES app/web/transport base/machine COLD)
fenceline_room(app/web/browser USES experiment/browser report/terminal report/page app/web/http COLD)
fenceline_room(app/web/live USES experiment/live report/page app/web/http COLD)
fenceline_room(app/cli USES app/lesson report/page EXCEPT main.cpp arguments.cpp WITH app/lesson)
fenceline_room(app/simulate USES app/cli experiment/program COLD)
fenceline_room(app/web/command USES app/cli app/web/browser app/web/live COLD)
fenceline_room(app/parts USES app/cli CHECK_ONLY)
fenceline_room(app/build USES language/dialects hardware/compile base/machine CHECK_ONLY)

target_include_directories(fenceline_experiment_counts PUBLIC ${PROJECT_SOURCE_DIR}/include)
# The tally is written to be vectorised, which GCC does in earnest only when asked.
set_source_files_properties(hardware/engine/tally.cpp hardware/engine/arena.cpp
                            PROPERTIES COMPILE_OPTIONS -O3 SKIP_PRECOMPILE_HEADERS ON)

if(FENCELINE_STATIC)
  add_library(fenceline_no_udev STATIC app/build/static_udev.cpp)
  target_link_libraries(fenceline_hwloc INTERFACE fenceline_no_udev)
endif()

# Shared, so that users need none of our dependencies' headers, and see none of our symbols.
if(FENCELINE_STATIC)
  add_library(fenceline STATIC app/library/library.cpp app/library/first_release.cpp)
else()
  add_library(fenceline SHARED app/library/library.cpp app/library/first_release.cpp)
endif()
add_library(fenceline::fenceline ALIAS fenceline)
target_include_directories(fenceline PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
add_dependencies(fenceline fenceline_include_check)
target_compile_features(fenceline PUBLIC cxx_std_17)
target_link_libraries(fenceline PRIVATE fenceline_app_library fenceline_warnings)
set_target_properties(fenceline PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                                           CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

if(builds_simulator)
  include(${PROJECT_SOURCE_DIR}/cmake/simulated.cmake)
endif()

if(NOT FENCELINE_PROGRAM)
  return()
endif()

include(${PROJECT_SOURCE_DIR}/cmake/kernels.cmake)
configure_file(app/build/configuration.hpp.in ${CMAKE_CURRENT_BINARY_DIR}/generated/configuration.hpp)

target_include_directories(fenceline_checker_search SYSTEM PRIVATE ${Boost_INCLUDE_DIRS})
set_source_files_properties(checker/search/components.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_DEFINITIONS
                            "BOOST_ALLOW_DEPRECATED_HEADERS;_LIBCPP_ENABLE_CXX17_REMOVED_UNARY_BINARY_FUNCTION")

# Boost's own definitions do not match the precompiled header.
add_library(fenceline_arguments STATIC EXCLUDE_FROM_ALL app/cli/arguments.cpp)
target_link_libraries(fenceline_arguments PRIVATE fenceline_base_support fenceline_warnings Boost::program_options)
# Boost before 1.81 uses std::unary_function, which libc++ has dropped.
target_compile_definitions(fenceline_arguments PRIVATE _LIBCPP_ENABLE_CXX17_REMOVED_UNARY_BINARY_FUNCTION)
target_compile_options(fenceline_arguments PRIVATE ${cold_flags})
target_link_libraries(fenceline_app_lesson PRIVATE fenceline_arguments)

set(here ${CMAKE_CURRENT_SOURCE_DIR})
file(GLOB_RECURSE catalogue CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/litmus/*.litmus)
file(GLOB published CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/results/published/*.json)
file(GLOB page CONFIGURE_DEPENDS report/page/*.js report/page/*.html report/page/*.css)
file(GLOB site CONFIGURE_DEPENDS app/web/browser/site/*.js app/web/browser/site/*.html app/web/browser/site/*.css)
fenceline_embed(fenceline_experiment_counts experiment::catalogue_files ${PROJECT_SOURCE_DIR}/litmus ${catalogue})
fenceline_embed(fenceline_record_file record::published_files ${PROJECT_SOURCE_DIR} ${published})
fenceline_embed(fenceline_record_file report::page_files ${here}/report/page ${page})
fenceline_embed(fenceline_app_web_browser app::site_scripts ${here}/app/web/browser/site ${site})
file(GLOB live_page CONFIGURE_DEPENDS app/web/live/page/*.js app/web/live/page/*.html app/web/live/page/*.css)
fenceline_embed(fenceline_app_web_live app::live_page_files ${here}/app/web/live/page ${live_page})
fenceline_embed(fenceline_simulator_driver simulator::weak_exchange_files ${here} ${here}/simulator/driver/weak_exchange.inc)
fenceline_embed(fenceline_language_syntax language::kernel_prelude_files ${here} ${here}/base/abi/kernel_abi.hpp
                ${here}/language/emit/prelude.inc)

add_executable(generate_catalogue app/build/generate_catalogue.cpp)
target_link_libraries(generate_catalogue PRIVATE fenceline_app_build fenceline_warnings)
target_compile_options(generate_catalogue PRIVATE ${cold_flags})

# The program holds the kernels of the default run, and loads the others from a file. A static program cannot.
set(other_tests ${catalogue})
list(FILTER other_tests EXCLUDE REGEX "/(SB|MP|peterson|dekker)\\.litmus$")
add_library(fenceline_kernels STATIC EXCLUDE_FROM_ALL)
if(NOT FENCELINE_STATIC OR NOT FENCELINE_WHOLE_CATALOGUE)
  list(REMOVE_ITEM catalogue ${other_tests})
endif()
if(NOT FENCELINE_STATIC AND FENCELINE_WHOLE_CATALOGUE)
  add_library(fenceline_catalogue MODULE)
  fenceline_add_kernels(fenceline_catalogue fenceline_other_threads ${other_tests})
  set_target_properties(fenceline_catalogue PROPERTIES PREFIX "" OUTPUT_NAME catalogue SUFFIX .so
                                                       LIBRARY_OUTPUT_DIRECTORY ${parts_folder})
endif()
fenceline_add_kernels(fenceline_kernels fenceline_own_threads ${catalogue})
# By its file, so that only linking waits for the kernels.
target_link_libraries(fenceline_experiment_counts INTERFACE $<TARGET_FILE:fenceline_kernels>)

add_library(fenceline_transport STATIC EXCLUDE_FROM_ALL)
target_link_libraries(fenceline_transport PRIVATE fenceline_base_machine fenceline_warnings)
target_link_libraries(fenceline_app_web_command PRIVATE fenceline_transport)
if(builds_server)
  target_sources(fenceline_transport PRIVATE app/web/transport/transport.cpp app/web/transport/certificate.cpp)
  target_link_libraries(fenceline_transport PRIVATE fenceline_server_libraries)
else()
  target_sources(fenceline_transport PRIVATE app/web/transport/without_libraries.cpp)
endif()

# Every program has the same main(), and either the room for a part's commands or a stand-in that hands them over.
foreach(source cli/main parts/without_server parts/without_simulator)
  cmake_path(GET source FILENAME name)
  add_library(fenceline_${name}_object OBJECT EXCLUDE_FROM_ALL app/${source}.cpp)
  target_link_libraries(fenceline_${name}_object PUBLIC fenceline_app_cli fenceline_warnings)
  fenceline_compile_like_a_room(fenceline_${name}_object COLD)
endforeach()

function(fenceline_program target)
  add_executable(${target})
  target_link_libraries(${target} PRIVATE fenceline_main_object ${ARGN})
  add_dependencies(${target} fenceline_include_check fenceline_kernels)
endfunction()
set(server_room $<TARGET_OBJECTS:fenceline_app_web_command> fenceline_app_web_command)
set(simulator_room $<TARGET_OBJECTS:fenceline_app_simulate> fenceline_app_simulate)

if(FENCELINE_STATIC)
  fenceline_program(fenceline_main ${server_room} fenceline_without_simulator_object -static)
else()
  fenceline_program(fenceline_main fenceline_without_server_object fenceline_without_simulator_object)
  fenceline_program(fenceline-server ${server_room} fenceline_without_simulator_object)
  set_target_properties(fenceline-server PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${parts_folder})
endif()
set_target_properties(fenceline_main PROPERTIES OUTPUT_NAME fenceline)

if(builds_simulator)
  fenceline_program(fenceline-simulator fenceline_without_server_object ${simulator_room})
  set_target_properties(fenceline-simulator PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${parts_folder})
  add_dependencies(fenceline-simulator fenceline_simulated)
else()
  add_custom_target(fenceline-simulator)
endif()
