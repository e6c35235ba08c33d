function(sources_in variable folder)
  file(GLOB found CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
  set(${variable} ${found} PARENT_SCOPE)
endfunction()
foreach(folder support program syntax model codegen machine engine results experiment report lesson cli)
  sources_in(${folder} ${folder})
endforeach()

# Debian has no static fmt, but its headers can stand alone.
if(FENCELINE_STATIC)
  list(APPEND support build/static_fmt.cpp)
  add_library(fenceline_no_udev STATIC build/static_udev.cpp)
  target_link_libraries(fenceline_hwloc INTERFACE fenceline_no_udev)

  fenceline_layer(support SOURCES ${support})
else()
  fenceline_layer(support SOURCES ${support} USES fmt::fmt)
endif()
fenceline_layer(machine SOURCES ${machine} USES fenceline_support fenceline_hwloc Threads::Threads)
fenceline_layer(engine SOURCES ${engine} USES fenceline_machine)
# The tally is written to be vectorised, which GCC does in earnest only when asked.
set_source_files_properties(engine/tally.cpp engine/arena.cpp PROPERTIES COMPILE_OPTIONS -O3 SKIP_PRECOMPILE_HEADERS ON)

# What the library and the program share beyond the engine: a run's record, and its table.
set(record results/record.cpp results/verdict.cpp experiment/engine_record.cpp report/findings.cpp report/run_table.cpp
           report/terminal.cpp report/wording.cpp)
list(TRANSFORM record PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
foreach(folder results experiment report)
  list(REMOVE_ITEM ${folder} ${record})
endforeach()
fenceline_layer(record SOURCES ${record} USES fenceline_engine)

# Shared, so that users need none of our dependencies' headers, and see none of our symbols.
if(FENCELINE_STATIC)
  add_library(fenceline STATIC library/library.cpp)
else()
  add_library(fenceline SHARED library/library.cpp)
endif()
add_library(fenceline::fenceline ALIAS fenceline)
target_include_directories(fenceline PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(fenceline PUBLIC cxx_std_20)
target_link_libraries(fenceline PRIVATE fenceline_record fenceline_warnings)
set_target_properties(fenceline PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                                           CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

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
execute_process(COMMAND ${CMAKE_CXX_COMPILER} --version OUTPUT_VARIABLE compiler_version)
string(REGEX MATCH "^[^\n]*" compiler_version "${compiler_version}")
configure_file(build/configuration.hpp.in ${CMAKE_CURRENT_BINARY_DIR}/generated/configuration.hpp)
add_library(fenceline_configuration INTERFACE)
target_include_directories(fenceline_configuration INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/generated)

fenceline_layer(program SOURCES ${program} USES fenceline_support)
fenceline_layer(syntax SOURCES ${syntax} USES fenceline_program)
fenceline_layer(model SOURCES ${model} USES fenceline_program)
fenceline_layer(codegen SOURCES ${codegen} USES fenceline_program fenceline_configuration ${CMAKE_DL_LIBS})
fenceline_layer(results SOURCES ${results} USES fenceline_record nlohmann_json::nlohmann_json)
fenceline_layer(report SOURCES ${report} USES fenceline_results)
fenceline_layer(experiment SOURCES ${experiment} USES fenceline_syntax fenceline_model fenceline_codegen fenceline_results)
fenceline_layer(lesson SOURCES ${lesson} USES fenceline_experiment fenceline_report)
list(FILTER cli EXCLUDE REGEX "/(main|arguments).cpp$")
fenceline_layer(cli SOURCES ${cli} USES fenceline_lesson)
# Boost's own definitions do not match the precompiled header.
add_library(fenceline_arguments STATIC EXCLUDE_FROM_ALL cli/arguments.cpp)
target_link_libraries(fenceline_arguments PRIVATE fenceline_support fenceline_warnings Boost::program_options)

file(GLOB_RECURSE catalogue CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/litmus/*.litmus)
file(GLOB published CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/results/published/*.json)
file(GLOB page CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/report/page/*)
fenceline_embed(fenceline_experiment catalogue_files ${PROJECT_SOURCE_DIR}/litmus ${catalogue})
fenceline_embed(fenceline_results published_files ${PROJECT_SOURCE_DIR} ${published})
fenceline_embed(fenceline_report page_files ${CMAKE_CURRENT_SOURCE_DIR}/report/page ${page})
fenceline_embed(fenceline_codegen kernel_prelude_files ${CMAKE_CURRENT_SOURCE_DIR}
                ${CMAKE_CURRENT_SOURCE_DIR}/engine/kernel_abi.hpp ${CMAKE_CURRENT_SOURCE_DIR}/codegen/prelude.inc)

# The catalogue's kernels get the flags that a user's do, never the build's own. The listing that `show --asm` prints
# is the very text that is assembled.
add_executable(generate_catalogue build/generate_catalogue.cpp)
target_link_libraries(generate_catalogue PRIVATE fenceline_syntax fenceline_codegen fenceline_warnings)
add_custom_command(
  OUTPUT kernels.o kernel_table.cpp
  BYPRODUCTS kernels.cpp kernels.s
  COMMAND generate_catalogue kernels kernels.cpp ${catalogue}
  COMMAND ${CMAKE_CXX_COMPILER} ${kernel_flags} -S kernels.cpp -o kernels.s
  COMMAND ${CMAKE_CXX_COMPILER} -c kernels.s -o kernels.o
  COMMAND generate_catalogue table kernel_table.cpp kernels.s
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
