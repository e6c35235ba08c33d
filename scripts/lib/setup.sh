# shellcheck shell=bash
# What every script needs: the project's root, its packages, and a build. Messages go to stderr, because stdout
# belongs to the results.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "This needs root, and there is no sudo. Ask an administrator to run: $*" >&2
    return 1
  fi
}

# Debian's name for a package, then Homebrew's, Fedora's and Arch's; a dash where the system has it already.
other_names="
g++ - gcc-c++ gcc
cmake cmake cmake cmake
ninja-build ninja ninja-build ninja
libboost-program-options-dev boost boost-devel boost
libhwloc-dev hwloc hwloc-devel hwloc
libfmt-dev fmt fmt-devel fmt
nlohmann-json3-dev nlohmann-json json-devel nlohmann-json
pkgconf pkgconf pkgconf pkgconf
libcpp-httplib-dev cpp-httplib cpp-httplib-devel -
libssl-dev openssl@3 openssl-devel openssl
libqrencode-dev qrencode qrencode-devel qrencode
libdw-dev - elfutils-devel libelf
libatomic1 - libatomic -
wabt wabt wabt wabt
parallel parallel parallel parallel
zsh - zsh zsh
npm node npm npm
libgtest-dev googletest gtest-devel gtest
python3-jsonschema - python3-jsonschema python-jsonschema
clang - clang clang
ccache ccache ccache ccache
libclang-rt-dev - compiler-rt compiler-rt
"

# missing_packages COLUMN "COMMAND THAT FINDS ONE" DEBIAN_NAME...
missing_packages() {
  local column=$1 is_installed=$2 package name
  shift 2
  for package in "$@"; do
    name=$(echo "$other_names" | awk -v package="$package" -v column="$column" '$1 == package { print $column }')
    if [ -n "$name" ] && [ "$name" != - ] && ! $is_installed "$name" >/dev/null 2>&1; then printf ' %s' "$name"; fi
  done
}

# ask_for "INSTALL COMMAND" " NAME NAME..."
ask_for() {
  [ -n "$2" ] || return 0
  printf 'Some packages are missing. Install them, and run this again:\n  %s%s\n' "$1" "$2" >&2
  return 1
}

need_packages() {
  local names
  if command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; then
    need_debian_packages "$@"
  elif command -v dnf >/dev/null; then
    ask_for "sudo dnf install" "$(missing_packages 3 "rpm -q --whatprovides" "$@")"
  elif command -v pacman >/dev/null; then
    ask_for "sudo pacman -S --needed" "$(missing_packages 4 "pacman -Q" "$@")"
  elif command -v brew >/dev/null; then
    names=$(missing_packages 2 "brew list --versions" "$@")
    [ -n "$names" ] || return 0
    echo "Installing:$names" >&2
    # shellcheck disable=SC2086  # a word for each package
    brew install $names >&2
  elif [ "$(uname -s)" = Darwin ]; then
    echo "This needs Homebrew to install its libraries; see https://brew.sh" >&2
    return 1
  else
    echo "If the next step fails, install this system's equivalents of: $*" >&2
  fi
}

need_debian_packages() {
  local package missing=()
  for package in "$@"; do
    dpkg-query -W -f '${Architecture} ${Status}\n' "$package" 2>/dev/null |
      grep -Eq "^($(architecture_of "$package")|all) install ok installed" || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing: ${missing[*]}" >&2
  # One unreachable source should not stop what the others can supply.
  as_root apt-get update -qq >&2 || true
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

architecture_of() {
  case $1 in
    *:*) echo "${1#*:}" ;;
    *) dpkg --print-architecture ;;
  esac
}

# shellcheck disable=SC2034  # the scripts use it
{
  main_packages=(g++ cmake ninja-build libboost-program-options-dev libhwloc-dev libfmt-dev nlohmann-json3-dev)
  server_packages=(pkgconf libcpp-httplib-dev libssl-dev libqrencode-dev)
  simulator_packages=(libdw-dev libatomic1)
  build_packages=("${main_packages[@]}" "${server_packages[@]}" "${simulator_packages[@]}")
}

# Megabytes that a build may take.
free_memory() {
  local free limit
  if [ ! -r /proc/meminfo ]; then
    # macOS keeps little memory free, but makes room when it is asked.
    echo $(($(sysctl -n hw.memsize) / 2097152))
    return
  fi
  free=$(awk '$1 == "MemAvailable:" { print int($2 / 1024) }' /proc/meminfo)
  # A container sees its host's memory there, and its own limit here.
  for limit in /sys/fs/cgroup/memory.max /sys/fs/cgroup/memory/memory.limit_in_bytes; do
    [ -r $limit ] || continue
    free=$(awk -v free="$free" '/^[0-9]/ && $1 / 1048576 < free { free = int($1 / 1048576) } END { print free }' $limit)
  done
  echo "$free"
}

# jobs_for CPUS MEGABYTES. A compile job takes up to 700 MB.
jobs_for() {
  local jobs=$(($2 / 700))
  [ $jobs -le "$1" ] || jobs=$1
  echo $((jobs > 1 ? jobs : 1))
}

parallel_jobs() {
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$(jobs_for "$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)" "$(free_memory)")}"
}

# quietly COMMAND... Its chatter is shown only when it fails.
quietly() {
  local log
  log=$("$@" 2>&1) && return
  printf '%s\nFailed: %s\n' "$log" "$*" >&2
  return 1
}

say_skipped() {
  printf '\n*** SKIPPED: %s ***\n\n' "$1" >&2
  [ -z "${SKIPPED_LOG:-}" ] || echo "$1" >>"$SKIPPED_LOG"
}

allowed_cpus() {
  local range
  for range in $(sed -n 's/^Cpus_allowed_list:\s*//p' /proc/self/status | tr , ' '); do seq "${range%-*}" "${range#*-}"; done
}

# Deals the tests of a build folder out to the CPUs, so that each test has just one.
ctest_on_single_cpus() {
  local cpus share job jobs=() status=0
  read -ra cpus <<<"$(allowed_cpus | sed -n "1,$(parallel_jobs)p" | xargs)"
  # This finds the tests, which the shares would otherwise all do at once.
  ctest --test-dir "$@" --show-only --no-tests=error >/dev/null
  for share in "${!cpus[@]}"; do
    taskset -c "${cpus[share]}" ctest --test-dir "$@" --output-on-failure -I "$((share + 1)),,${#cpus[@]}" &
    jobs+=($!)
  done
  for job in "${jobs[@]}"; do wait "$job" || status=$?; done
  return $status
}

# run_under_qemu FOLDER DIALECT CORPUS [CTEST ARGUMENT...]: a cross build's tests, and a sample of the corpus if it is
# there. QEMU is no evidence about reordering, but it shows that the instructions assemble and run.
run_under_qemu() {
  local folder=$root/$1 dialect=$2 corpus=$3 sample ran
  shift 3
  # QEMU on x86 lets an acquire load overtake a release store, which fenceline rightly reports. On one CPU it cannot.
  ctest_on_single_cpus "$folder" "$@"
  # It does honour fences, so this part may use every CPU.
  "$folder/qemu-fenceline" run --order relaxed --fence none,seq_cst -t 200ms
  if [ ! -d "$corpus" ]; then
    say_skipped "the $dialect files of the public corpus under QEMU, because there is no $corpus"
    return 0
  fi
  sample=$(grep "\"$dialect\", \"tier\": \"required\"" "$corpus/expected.jsonl" | cut -d'"' -f4 | awk 'NR % 20 == 1')
  ran=$(cd "$corpus" && echo "$sample" | XDG_CACHE_HOME=$folder/cache xargs "$folder/qemu-fenceline" run \
    --cpus "$(allowed_cpus | sed -n 1p)" -n 1000 --format litmus7 | grep -c '^Observation ')
  echo "$dialect under QEMU: $ran of $(echo "$sample" | wc -l) files ran"
  [ "$ran" = "$(echo "$sample" | wc -l)" ]
}

# build_in FOLDER [TARGET...]
build_in() {
  local folder=$1
  shift
  NINJA_STATUS=${NINJA_STATUS:-'[%p, %es] '} cmake --build "$folder" --parallel "$(parallel_jobs)" --target "${@:-all}" >&2
}

# build PRESET FOLDER [TARGET...]
build() {
  local preset=$1 folder=$root/$2
  shift 2
  [ -e "$folder/build.ninja" ] || echo "Looking for the compiler and the libraries" >&2
  (cd "$root" && quietly cmake --preset "$preset")
  build_in "$folder" "$@"
}
