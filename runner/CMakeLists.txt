add_library(fenceline_configuration INTERFACE)
target_include_directories(fenceline_configuration INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/generated)
# Debian has no static fmt, but its headers can stand alone.
if(FENCELINE_STATIC)
  set(fmt fmt::fmt-header-only)
else()
  set(fmt fmt::fmt)
endif()
if(FENCELINE_PROGRAM)
  set(json nlohmann_json::nlohmann_json)
endif()
set(whole_layers_of_library support abi machine engine library)
# The linker sends these calls of a simulated program to the runtime.
set(wrapped_calls --wrap=memcpy,--wrap=memmove,--wrap=memset,--wrap=memcmp,--wrap=strcpy)

# The table of layers. docs/architecture.md gives each one's job.
fenceline_layer(support LINKS ${fmt})
fenceline_layer(abi)
fenceline_layer(program USES support)
fenceline_layer(syntax USES program)
fenceline_layer(codegen USES program abi LINKS fenceline_configuration ${CMAKE_DL_LIBS})
file(GLOB dialect_folders LIST_DIRECTORIES true RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS dialects/*)
list(FILTER dialect_folders EXCLUDE REGEX "\\.")
set(dialects/kernel_builds_on dialects/c)
foreach(dialect IN LISTS dialect_folders)
  fenceline_layer(${dialect} USES syntax codegen ${${dialect}_builds_on})
endforeach()
fenceline_layer(dialects USES ${dialect_folders})
# The rest reaches a dialect only through its row in the table of dialects.
list(REMOVE_ITEM allowed_in_dialects ${dialect_folders})
fenceline_layer(search USES program)
fenceline_layer(models USES search ONE_BY_ONE)
fenceline_layer(diagnose USES models)
fenceline_layer(machine USES support LINKS fenceline_hwloc Threads::Threads ${CMAKE_DL_LIBS})
fenceline_layer(engine USES machine abi)
fenceline_layer(results USES support LINKS ${json} FOR_LIBRARY record.cpp verdict.cpp)
fenceline_layer(simulate USES results)
fenceline_layer(simulate/runtime USES simulate CHECK_ONLY)
fenceline_layer(experiment USES dialects diagnose engine results simulate FOR_LIBRARY engine_record.cpp)
fenceline_layer(report USES results FOR_LIBRARY explanation_text.cpp findings.cpp run_table.cpp terminal.cpp wording.cpp)
fenceline_layer(lesson USES experiment report)
fenceline_layer(library USES experiment report simulate/runtime EXCEPT library.cpp first_release.cpp simulated.cpp)
target_include_directories(fenceline_library PUBLIC ${PROJECT_SOURCE_DIR}/include)
fenceline_layer(transport EXCEPT module.cpp certificate.cpp)
fenceline_layer(browser USES experiment report transport)
fenceline_layer(cli USES lesson browser EXCEPT main.cpp arguments.cpp)

# The tally is written to be vectorised, which GCC does in earnest only when asked.
set_source_files_properties(engine/tally.cpp engine/arena.cpp PROPERTIES COMPILE_OPTIONS -O3 SKIP_PRECOMPILE_HEADERS ON)

if(FENCELINE_STATIC)
  add_library(fenceline_no_udev STATIC build/static_udev.cpp)
  target_link_libraries(fenceline_hwloc INTERFACE fenceline_no_udev)
endif()

# Shared, so that users need none of our dependencies' headers, and see none of our symbols.
if(FENCELINE_STATIC)
  add_library(fenceline STATIC library/library.cpp library/first_release.cpp)
else()
  add_library(fenceline SHARED library/library.cpp library/first_release.cpp)
endif()
add_library(fenceline::fenceline ALIAS fenceline)
target_include_directories(fenceline PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(fenceline PUBLIC cxx_std_17)
target_link_libraries(fenceline PRIVATE fenceline_library fenceline_warnings)
set_target_properties(fenceline PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                                           CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

if(TARGET fenceline_dwarf)
  include(${PROJECT_SOURCE_DIR}/cmake/simulated.cmake)
endif()

if(NOT FENCELINE_PROGRAM)
  return()
endif()

# -fwrapv makes overflow wrap, as in the models.
set(kernel_flags -std=c++17 -fPIC -fwrapv -fno-exceptions -fno-stack-protector -w)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  # Otherwise every read-modify-write is a call into libgcc, and a listing shows nothing of it.
  list(APPEND kernel_flags -mno-outline-atomics)
endif()
list(APPEND kernel_flags -O2)
list(JOIN kernel_flags " " kernel_flags_text)
# A kernel calls nothing, so it links faster this way, and loads into a static program too. Darwin insists on libSystem.
set(kernel_link_flags -shared)
if(NOT APPLE)
  string(APPEND kernel_link_flags " -nostdlib")
endif()
# With CXX="ccache g++", CMake keeps the second word apart.
separate_arguments(compiler_arguments UNIX_COMMAND "${CMAKE_CXX_COMPILER_ARG1}")
set(compiler ${CMAKE_CXX_COMPILER} ${compiler_arguments})
execute_process(COMMAND ${compiler} --version OUTPUT_VARIABLE compiler_version)
string(REGEX MATCH "^[^\n]*" compiler_version "${compiler_version}")
configure_file(build/configuration.hpp.in ${CMAKE_CURRENT_BINARY_DIR}/generated/configuration.hpp)

target_include_directories(fenceline_search SYSTEM PRIVATE ${Boost_INCLUDE_DIRS})
set_source_files_properties(search/components.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_DEFINITIONS
                            "BOOST_ALLOW_DEPRECATED_HEADERS;_LIBCPP_ENABLE_CXX17_REMOVED_UNARY_BINARY_FUNCTION")

# Boost's own definitions do not match the precompiled header.
add_library(fenceline_arguments STATIC EXCLUDE_FROM_ALL cli/arguments.cpp)
target_link_libraries(fenceline_arguments PRIVATE fenceline_support fenceline_warnings Boost::program_options)
# Boost before 1.81 uses std::unary_function, which libc++ has dropped.
target_compile_definitions(fenceline_arguments PRIVATE _LIBCPP_ENABLE_CXX17_REMOVED_UNARY_BINARY_FUNCTION)

file(GLOB_RECURSE catalogue CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/litmus/*.litmus)
file(GLOB published CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/results/published/*.json)
file(GLOB page CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/report/page/*)
fenceline_embed(fenceline_experiment catalogue_files ${PROJECT_SOURCE_DIR}/litmus ${catalogue})
fenceline_embed(fenceline_results published_files ${PROJECT_SOURCE_DIR} ${published})
fenceline_embed(fenceline_report page_files ${CMAKE_CURRENT_SOURCE_DIR}/report/page ${page})
file(GLOB site CONFIGURE_DEPENDS browser/site/*.js browser/site/*.html browser/site/*.css)
fenceline_embed(fenceline_browser site_scripts ${CMAKE_CURRENT_SOURCE_DIR}/browser/site ${site})
fenceline_embed(fenceline_simulate weak_exchange_files ${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/simulate/weak_exchange.inc)
set_source_files_properties(simulate/build.cpp PROPERTIES COMPILE_DEFINITIONS FENCELINE_WRAPPED_CALLS="${wrapped_calls}"
                                                          SKIP_PRECOMPILE_HEADERS ON)
fenceline_embed(fenceline_codegen kernel_prelude_files ${CMAKE_CURRENT_SOURCE_DIR}
                ${CMAKE_CURRENT_SOURCE_DIR}/abi/kernel_abi.hpp ${CMAKE_CURRENT_SOURCE_DIR}/codegen/prelude.inc)

# The catalogue's kernels get the flags that a user's do, never the build's own. The listing that `show --asm` prints
# is the very text that is assembled.
add_executable(generate_catalogue build/generate_catalogue.cpp)
target_link_libraries(generate_catalogue PRIVATE fenceline_dialects fenceline_warnings)
add_custom_command(
  OUTPUT kernels.o kernel_table.cpp
  BYPRODUCTS kernels.cpp kernels.s
  COMMAND generate_catalogue kernels kernels.cpp ${catalogue}
  COMMAND ${compiler} ${kernel_flags} -g1 -S kernels.cpp -o kernels.s
  COMMAND ${compiler} -g0 -c kernels.s -o kernels.o
  COMMAND generate_catalogue table kernel_table.cpp kernels.s ${catalogue}
  DEPENDS generate_catalogue ${catalogue}
  COMMENT "Compiling the catalogue's kernels"
  VERBATIM)
add_library(fenceline_kernels STATIC EXCLUDE_FROM_ALL kernels.o kernel_table.cpp)
target_include_directories(fenceline_kernels PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(fenceline_experiment INTERFACE fenceline_kernels)

add_executable(fenceline_main cli/main.cpp)
set_target_properties(fenceline_main PROPERTIES OUTPUT_NAME fenceline)
target_link_libraries(fenceline_main PRIVATE fenceline_cli fenceline_arguments fenceline_warnings)
if(FENCELINE_STATIC)
  target_link_options(fenceline_main PRIVATE -static)
endif()

if(TARGET fenceline_simulated)
  add_dependencies(fenceline_main fenceline_simulated)
endif()

if(TARGET fenceline_server_libraries)
  add_library(fenceline_transport_module MODULE transport/module.cpp transport/certificate.cpp)
  target_include_directories(fenceline_transport_module PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(fenceline_transport_module PRIVATE fenceline_server_libraries ${fmt} fenceline_warnings)
  set_target_properties(fenceline_transport_module PROPERTIES PREFIX "" OUTPUT_NAME transport SUFFIX .so
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/fenceline CXX_VISIBILITY_PRESET hidden)
  add_dependencies(fenceline_main fenceline_transport_module)
endif()
