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
trap 'jobs -p | xargs -I {} kill -- -{} 2>/dev/null || true; rm -r "$logs"' EXIT

step() {
  local began=$SECONDS
  printf '\n=== %s\n' "$*"
  "$@"
  printf '%5d s  %s\n' $((SECONDS - began)) "$*" >>"$logs/timings"
}

# The command takes the time that the steps leave while they wait or use one CPU.
start_in_background() {
  set -m
  nice -n 19 "$@" >"$logs/background" 2>&1 </dev/null &
  set +m
}

wait_for_background() {
  local status=0
  wait $! || status=$?
  cat "$logs/background"
  return $status
}

print_summary() {
  printf '\n%s\n%5d s  in all\n' "$(cat "$logs/timings")" $SECONDS
  sed 's/^/*** SKIPPED: /' "$SKIPPED_LOG"
}
