#!/usr/bin/env bash
# Installs what is missing, builds build/bin/plumbline and runs it. With no arguments it runs `reproduce`.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
(
  cd "$root"
  source cmake/packages.sh
  install_packages "${BUILD_PACKAGES[@]}"
  build plumbline
)
[ $# -gt 0 ] || set -- reproduce
exec "$root/build/bin/plumbline" "$@"
