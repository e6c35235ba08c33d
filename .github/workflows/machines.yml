# NOT YET RUN: this workflow has never been executed, and fenceline has never been built on macOS.
name: machines
on: [push, pull_request, workflow_dispatch]
permissions:
  contents: read

jobs:
  measure:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - if: runner.os == 'macOS'
        run: brew install cmake ninja boost hwloc fmt nlohmann-json googletest
      - run: scripts/run run -o ${{ matrix.runner }}.json
      - uses: actions/upload-artifact@v4
        with:
          name: results-${{ matrix.runner }}
          path: ${{ matrix.runner }}.json
      - run: scripts/test
