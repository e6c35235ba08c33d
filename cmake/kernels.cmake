# How kernels are compiled, both the catalogue's during the build and a user's at run time.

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

# Any change to a reader makes the kernels' source anew, and it is nearly always the same as before.
find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT compiler MATCHES ccache)
  set(cached ${CMAKE_COMMAND} -E env CCACHE_NOHASHDIR=1 ${CCACHE_PROGRAM})
endif()

# Gives the target every variant of these tests, and a table of them under the name `table`. They get the flags that a
# user's do, never the build's own. The listing that `show --asm` prints is the very text that is assembled.
function(fenceline_add_kernels target table)
  add_custom_command(
    OUTPUT ${table}.o ${table}_table.cpp
    BYPRODUCTS ${table}.cpp ${table}.s
    COMMAND generate_catalogue kernels ${table}.cpp ${ARGN}
    COMMAND ${cached} ${compiler} ${kernel_flags} -g1 -S ${table}.cpp -o ${table}.s
    COMMAND ${compiler} -g0 -c ${table}.s -o ${table}.o
    COMMAND generate_catalogue table ${table}_table.cpp ${table} ${table}.s ${ARGN}
    DEPENDS generate_catalogue ${ARGN}
    COMMENT "Compiling the catalogue's kernels into ${target}"
    VERBATIM)
  target_sources(${target} PRIVATE ${table}.o ${table}_table.cpp)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/runner)
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
endfunction()
