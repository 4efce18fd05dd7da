#!/usr/bin/env bash
# package_test.sh installed|fetched SOURCE BUILD: builds and runs the examples as a user's project would.
set -euo pipefail
source=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

if [ "$1" = installed ]; then
  cpack -G DEB --config "$3/CPackConfig.cmake" -B package
  dpkg-deb --field package/*.deb Depends | grep gnuplot | grep libbullet
  dpkg -x package/*.deb 'an other place'
  prefix="$work/an other place/usr"
  if find "$prefix" -type l | grep . || grep -rlF "$source" "$prefix/lib" --include='*.cmake'; then exit 1; fi
  for scenario in "$prefix"/share/plumbline/scenarios/*.yaml; do
    "$prefix/bin/plumbline" run "$(basename "$scenario" .yaml)" --set physics=kinematic >/dev/null
  done
  # Each installed header must compile with only the others beside it.
  for header in "$prefix"/include/plumbline/*.hpp; do echo "#include <plumbline/${header##*/}>"; done >headers.cpp
  g++ -std=c++20 -fsyntax-only -I"$prefix/include" $(pkg-config --cflags eigen3) headers.cpp
  cmake -S "$prefix/share/doc/plumbline/examples" -B example -G Ninja -DCMAKE_PREFIX_PATH="$prefix"
  cmake -S "$prefix/share/doc/plumbline/examples/accuracy" -B accuracy -G Ninja -DCMAKE_PREFIX_PATH="$prefix"
else
  git init -q -b main repository
  cp -r "$source"/{CMakeLists.txt,cmake,core,sim,scenarios,ui,assets} repository
  git -C repository add -A
  git -C repository -c user.name=test -c user.email=test@localhost commit -qm 'The sources'
  cmake -S "$source/examples" -B example -G Ninja -DPLUMBLINE_REPOSITORY="file://$work/repository"
  cmake -S "$source/examples/accuracy" -B accuracy -G Ninja -DPLUMBLINE_REPOSITORY="file://$work/repository"
  # A second build of the same program would take minutes, so this build's stands in for it.
  ninja -C accuracy -t commands all | grep -F ' -o _deps/plumbline-build/bin/plumbline ' >/dev/null
  install -D "$3/bin/plumbline" accuracy/_deps/plumbline-build/bin/plumbline
fi

ctest --test-dir accuracy --output-on-failure | tee output
grep -q '0 tests failed out of 2' output

cmake --build example --target calibrate_and_localize --parallel "$(nproc)"
example/calibrate_and_localize "$source"/assets/samples/{robot,head,device}.tum | tee output
grep -qE '^mount \[m\]: +0\.08' output
grep -qE '^lag \[s\]: 0\.2[67]' output
if grep -iE 'LINK_LIBRARIES.*(bullet|libmpi|glfw|libGL)' example/build.ninja; then exit 1; fi
