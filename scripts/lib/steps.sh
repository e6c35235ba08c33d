# shellcheck shell=bash
# What .ci/run and scripts/check-release share: timed steps, and the summary at the end.
# shellcheck source=scripts/lib/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"
cd "$root" || exit

# Only here, so that a newer compiler's warnings or a missing library never stop a user.
export FENCELINE_WERROR=ON FENCELINE_EVERY_PART=ON
logs=$(mktemp -d)
export SKIPPED_LOG=$logs/skipped
touch "$SKIPPED_LOG"
trap 'rm -r "$logs"' EXIT

step() {
  local began=$SECONDS
  printf '\n=== %s\n' "$*"
  "$@"
  printf '%5d s  %s\n' $((SECONDS - began)) "$*" >>"$logs/timings"
}

print_summary() {
  printf '\n%s\n%5d s  in all\n' "$(cat "$logs/timings")" $SECONDS
  sed 's/^/*** SKIPPED: /' "$SKIPPED_LOG"
}
