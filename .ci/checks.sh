# Sourced by the scripts of this folder: installs what they need, and counts their checks.
passed=0 failed=0

# No check sees or changes the developer's libraries, or reaches the public index.
export EQSIM_LIBRARIES=off EQSIM_OPENMODELICA_LIBRARIES=off EQSIM_LIBRARY_INDEX=no-index.json

has() { type "$@" > /dev/null 2>&1; }

# install_packages [PACKAGE...]
install_packages() {
  local as_root=()
  [ $# -gt 0 ] || return 0
  [ "$(id -u)" -eq 0 ] || as_root=(sudo -n)
  "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" > /dev/null
}

# check TITLE COMMAND... counts as one.
check() {
  echo "== $1"
  if "${@:2}"; then passed=$((passed + 1)); else failed=$((failed + 1)); echo "FAILED: $1"; return 1; fi
}

# count TITLE PROGRAM COMMAND... adds the tests that the awk program finds in the command's output, in its variables good and bad.
# A command that fails with no test to blame, or that runs none, counts as one failure.
count() {
  local log status good bad
  echo "== $1"
  log=$(mktemp)
  "${@:3}" 2>&1 | tee "$log"
  status=${PIPESTATUS[0]}
  read -r good bad < <(awk -F '[:, ]+' "$2"' END { print good + 0, bad + 0 }' "$log")
  rm "$log"
  if [ "$bad" -eq 0 ] && { [ "$status" -ne 0 ] || [ "$good" -eq 0 ]; }; then bad=1; fi
  passed=$((passed + good)) failed=$((failed + bad))
}

# summarise [PREFIX] prints the counts, and fails if any check has.
summarise() {
  echo "${1:-}$passed passed, $failed failed"
  [ "$failed" -eq 0 ]
}
