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

need_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt. If the next step fails, install its equivalents of: $*" >&2
    if command -v brew >/dev/null; then
      echo "With Homebrew: brew install cmake ninja boost hwloc fmt nlohmann-json googletest" >&2
    fi
    return
  fi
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
build_packages=(g++ cmake ninja-build libboost-program-options-dev libhwloc-dev libfmt-dev nlohmann-json3-dev)

first_cpu() {
  sed -n 's/^Cpus_allowed_list:\s*\([0-9]*\).*/\1/p' /proc/self/status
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
