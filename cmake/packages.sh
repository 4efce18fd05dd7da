# shellcheck shell=bash
# The Debian 12 packages that each job needs, and the set-up that run.sh, test.sh and .ci/run share.

BUILD_PACKAGES=(g++ cmake ninja-build ccache pkg-config libeigen3-dev libbullet-dev libceres-dev
  libyaml-cpp-dev liburdfdom-dev libtinyxml2-dev librandom123-dev libtbb-dev libcli11-dev libfmt-dev
  nlohmann-json3-dev gnuplot-nox libopenmpi-dev openmpi-bin libstb-dev libnanoflann-dev libimgui-dev libglfw3-dev
  libassimp-dev libmeshoptimizer-dev libepoxy-dev libcgif-dev libgl1-mesa-dri fonts-dejavu-core
  libsqlite3-dev libzstd-dev liblz4-dev libbz2-dev zlib1g-dev libfastcdr-dev)
TEST_PACKAGES=(libgtest-dev libgmock-dev librapidcheck-dev libbenchmark-dev libopencv-calib3d-dev time
  xvfb xauth xdotool git dpkg-dev file python3-opencv)
LINT_PACKAGES=(clang-format clang-tidy-22 libmrpt-obs-dev flake8 mypy python3-numpy)

# Installs those of the named packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    if [ ! -f build/build.ninja ]; then
      echo "This is not a Debian system. Install your system's equivalents of these packages:" >&2
      printf '  %s\n' "$@" >&2
      command -v cmake >/dev/null || exit 1
    fi
    return
  fi
  local installed package missing=() as_root=()
  installed=$(dpkg-query -W -f='${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
  for package in "$@"; do
    grep -qxF "installed $package" <<<"$installed" || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing: ${missing[*]}" >&2
  if [ "$(id -u)" -ne 0 ]; then
    command -v sudo >/dev/null || { echo "As root, run: apt-get install ${missing[*]}" >&2; exit 1; }
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
    "${missing[@]}" >&2
}

# build TARGET [OPTION=VALUE...] builds in build/, configuring only when an option needs it.
# Everything it prints goes to standard error, which keeps --json output clean.
build() {
  local target=$1 option stale=false
  shift
  [ -f build/build.ninja ] || stale=true
  for option in "$@"; do
    grep -qsx "${option%%=*}:BOOL=${option#*=}" build/CMakeCache.txt || stale=true
  done
  if $stale; then cmake --preset default "${@/#/-D}" >&2; fi
  cmake --build build --target "$target" --parallel "$(nproc)" >&2
}
