# Clang, with the libraries that scripts/cross-riscv unpacks; QEMU runs what the build and the tests need to run.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR riscv64)
cmake_path(SET CMAKE_SYSROOT NORMALIZE ${CMAKE_CURRENT_LIST_DIR}/../build/riscv/sysroot)
set(CMAKE_CXX_COMPILER clang++-19 --target=riscv64-linux-gnu --sysroot=${CMAKE_SYSROOT} -fuse-ld=lld -Qunused-arguments)
# GCC's exception tables name code that lld has dropped as a duplicate. Nothing reads those entries.
set(CMAKE_EXE_LINKER_FLAGS_INIT "-static -Wl,--noinhibit-exec,--no-warnings")
set(CMAKE_LIBRARY_ARCHITECTURE riscv64-linux-gnu)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
foreach(kind LIBRARY INCLUDE PACKAGE)
  set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
endforeach()
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-riscv64)
