#!/usr/bin/env bash
# Fuzzes each parser for SECONDS (default 600), JOBS at a time. Findings land in build-fuzz/.
set -euo pipefail
seconds=${1:-600}
jobs=${2:-$(nproc)}
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
source cmake/packages.sh
install_packages "${BUILD_PACKAGES[@]}" clang-22 libclang-rt-22-dev
cmake --preset fuzz
cmake --build --preset fuzz --parallel "$(nproc)"

fuzz() {
  mkdir -p "build-fuzz/corpus/$1"
  PLUMBLINE_PARSER=$1 build-fuzz/tests/fuzz/plumbline_fuzz "build-fuzz/corpus/$1" "tests/samples/$1" -max_total_time="$2" \
    -max_len=8192 -timeout=20 -artifact_prefix="build-fuzz/$1-" >"build-fuzz/$1.log" 2>&1 || { echo "$1: see build-fuzz/$1.log"; return 1; }
  echo "$1: $(tail -n 1 "build-fuzz/$1.log")"
}
export -f fuzz
ls tests/samples | xargs -P "$jobs" -I{} bash -c 'fuzz "$@"' fuzz {} "$seconds"
