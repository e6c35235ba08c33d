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
wabt wabt wabt wabt
parallel parallel parallel parallel
npm node npm npm
libgtest-dev googletest gtest-devel gtest
python3-jsonschema - python3-jsonschema python-jsonschema
clang - clang clang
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
build_packages=(g++ cmake ninja-build libboost-program-options-dev libhwloc-dev libfmt-dev nlohmann-json3-dev
  pkgconf libcpp-httplib-dev libssl-dev libqrencode-dev libdw-dev)

first_cpu() {
  sed -n 's/^Cpus_allowed_list:\s*\([0-9]*\).*/\1/p' /proc/self/status
}

# run_under_qemu FOLDER DIALECT CORPUS [CTEST ARGUMENT...]: a cross build's tests, and a sample of the corpus if it is
# there. QEMU is no evidence about reordering, but it shows that the instructions assemble and run.
run_under_qemu() {
  local folder=$root/$1 dialect=$2 corpus=$3 sample ran
  shift 3
  # QEMU on x86 lets an acquire load overtake a release store, which fenceline rightly reports. On one CPU it cannot.
  taskset -c "$(first_cpu)" ctest --test-dir "$folder" --output-on-failure --no-tests=error "$@"
  # It does honour fences, so this part may use every CPU.
  "$folder/qemu-fenceline" run --order relaxed --fence none,seq_cst -t 200ms
  [ -d "$corpus" ] || return 0
  sample=$(grep "\"$dialect\", \"tier\": \"required\"" "$corpus/expected.jsonl" | cut -d'"' -f4 | sed -n '1~20p')
  ran=$(cd "$corpus" && echo "$sample" | XDG_CACHE_HOME=$folder/cache xargs "$folder/qemu-fenceline" run \
    --cpus "$(first_cpu)" -n 1000 --format litmus7 | grep -c '^Observation ')
  echo "$dialect under QEMU: $ran of $(echo "$sample" | wc -l) files ran"
  [ "$ran" = "$(echo "$sample" | wc -l)" ]
}

# build PRESET FOLDER [TARGET...]. CMake's own chatter is shown only when it fails.
build() {
  local preset=$1 folder=$root/$2 log
  shift 2
  if ! log=$(cd "$root" && cmake --preset "$preset" 2>&1); then
    echo "$log" >&2
    return 1
  fi
  # A job for each CPU: Ninja's default of two more gains nothing, and can exhaust a small board's memory.
  cmake --build "$folder" --parallel "$(getconf _NPROCESSORS_ONLN)" --target "${@:-all}" >&2
}
