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
      - run: scripts/run run -o ${{ matrix.runner }}.json
      - uses: actions/upload-artifact@v4
        with:
          name: results-${{ matrix.runner }}
          path: ${{ matrix.runner }}.json
      # Ubuntu 24.04 keeps Chromium's sandbox from starting unless this is allowed.
      - if: runner.os == 'Linux'
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: scripts/test

  compare:
    needs: measure
    # A machine that measured is worth showing, even if its tests failed afterwards.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          pattern: results-*
          path: measured
          merge-multiple: true
      - run: scripts/run compare measured/*.json -o report.html
      - run: scripts/run compare measured/*.json --format markdown >>"$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        with:
          name: report
          path: report.html
