// Shell functions for the tests of both servers.
#pragma once

namespace fenceline {

// `await TEST` polls for two minutes at most. Whatever runs in the background ends with the script.
constexpr const char* helpers = R"(
trap 'kill $(jobs -p) 2>/dev/null; wait' EXIT
await() { for _ in $(seq 1200); do eval "$1" && return; sleep 0.1; done; echo "timed out: $1" >&2; exit 9; }
serve() { within 200 fenceline serve -o saved "$@" >served & await '[ -s served ]'; url=$(head -1 served); }
status() { curl --noproxy '*' -sk -o answer -w '%{http_code} ' "$@"; }
)";

}  // namespace fenceline
