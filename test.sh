#!/usr/bin/env bash
# Installs what is missing, builds everything and runs ctest. Arguments go to ctest.
set -euo pipefail
if [ -d "${PLUMBLINE_DATASETS:-}" ]; then PLUMBLINE_DATASETS=$(realpath "$PLUMBLINE_DATASETS"); fi
cd "$(dirname "${BASH_SOURCE[0]}")"
source cmake/packages.sh
install_packages "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}"
build all PLUMBLINE_TESTS=ON
exec ctest --preset default --parallel "$(nproc)" "$@"
