#!/usr/bin/env bash
# with_rosbags.sh SCRIPT [ARGS] runs a script of this folder. Status 77 tells ctest of a skip.
set -euo pipefail
if [ -z "${PLUMBLINE_ROSBAGS_PYTHON:-}" ]; then
  echo "Skipped: set PLUMBLINE_ROSBAGS_PYTHON to a Python that has the package rosbags." >&2
  exit 77
fi
exec "$PLUMBLINE_ROSBAGS_PYTHON" -B "$(dirname "${BASH_SOURCE[0]}")/$1" "${@:2}"
