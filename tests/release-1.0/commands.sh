#!/usr/bin/env bash
# Commands written for release 1.0. Every 1.x must accept them unchanged, so never edit this folder.
# Usage: commands.sh PROGRAM options|files|window
set -euo pipefail
export LC_ALL=C
program=$(realpath "$1")
here=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
failures=0
launcher=()

# ends_with STATUSES ARGUMENTS...
ends_with() {
  local status=0
  "${launcher[@]}" "$program" "${@:2}" >stdout 2>stderr || status=$?
  [[ $1 == *$status* ]] && return
  echo "Exit status $status from: plumbline ${*:2}"
  cat stderr
  failures=$((failures + 1))
}
succeeds() { ends_with 0 "$@"; }
# For a recording read by another convention than its own, which need not give an answer.
accepts() { ends_with "0 3" "$@"; }

fast=(--set physics=kinematic)

help_options() {
  succeeds --version
  for help in -h --help; do
    succeeds $help
    for command in reproduce run sweep gui calibrate localize plan navigate slam scenarios; do
      succeeds $command $help
    done
  done
  # It takes minutes, so this one command is only asked for its options.
  succeeds reproduce --help
  grep -q -e --out stdout
  grep -q -e --json stdout
}

simulation_options() {
  succeeds scenarios
  succeeds scenarios --json
  succeeds scenarios two_way --set method=best --set physics=kinematic --out copy.yaml --json
  succeeds run copy.yaml --set noise.joint_lag=0.01 --seed 2 --trial 3 --out run --json
  local sweep=(sweep copy.yaml --trials 2 --set rate=100 --seed 2 --jobs 1 --out sweep --json
    --vary "method=paper,best" --vary noise.joint_angle=lin:0:0.001:2 --vary noise.floor_point=log:0.01:0.02:2)
  succeeds "${sweep[@]}"
  succeeds "${sweep[@]}" --resume
  succeeds sweep copy.yaml --trials 2 --budget --overwrite --out sweep
  succeeds plan --robot pepper --poses 4 --head-link head --joints head_yaw,head_pitch --json
  succeeds plan --robot rover --noise 0.002,0.004,0.02 --floor-readings 10 --reach 0.8
  succeeds plan --robot "$here/mast.urdf"
}

# mast.urdf shakes its head for 12 s. The device is 0.1 m ahead of the head's origin, and its map is the world.
write_recordings() {
  awk 'BEGIN {
    print "t,pan,tilt" > "joints.csv"
    for (i = 1; i <= 300; ++i) {
      t = i / 25; pan = 0.8 * sin(1.7 * t) * sin(0.4 * t + 1); tilt = 0.5 * sin(2.3 * t)
      c = cos(pan / 2); s = sin(pan / 2); C = cos(tilt / 2); S = sin(tilt / 2)
      q = sprintf("%.9f %.9f %.9f %.9f", -s * S, c * S, s * C, c * C)
      z = 1 - 0.1 * sin(tilt)
      print t "," pan "," tilt > "joints.csv"
      print t, 0, 0, 1, q > "head.tum"
      print t, 0.1 * cos(pan) * cos(tilt), 0.1 * sin(pan) * cos(tilt), z, q > "device.tum"
      print t, z * sin(tilt), 0, -z * cos(tilt) > "floor.txt"
      print t, 0, 0, 0, 0, 0, 0, 1 > "odometry.tum"
      print t > "clock.txt"
      printf "%.9f %.9f %.9f 0 %.9f %.9f %.9f 0 %.9f 0 %.9f 1\n", cos(pan) * cos(tilt), -sin(pan), cos(pan) * sin(tilt),
        sin(pan) * cos(tilt), cos(pan), sin(pan) * sin(tilt), -sin(tilt), cos(tilt) > "head.kitti"
    }
  }'
  for name in head device; do
    awk 'NR % 30 == 0' $name.tum >$name.rest
    awk '{ $1 = sprintf("%.0f", $1 * 1e3) } 1' $name.tum >$name.ms
    awk '{ $1 = sprintf("%.0f", $1 * 1e6) } 1' $name.tum >$name.us
    awk '{ $1 = sprintf("%.0f", $1 * 1e9) } 1' $name.tum >$name.ns
    awk '{ print $1, $2, $3, $4, $8, $5, $6, $7 }' $name.tum >$name.wxyz
    cp $name.tum $name.s
    cp $name.tum $name.auto
    cp $name.tum $name.xyzw
  done
}

calibrate_options() {
  local stream=(calibrate --robot head.tum --device device.tum) rest=(calibrate --robot head.rest --device device.rest)
  succeeds "${stream[@]}" --floor floor.txt --time-offset auto --pairing time --out mount --json
  for method in best paper; do
    for pairing in auto rest; do succeeds "${rest[@]}" --method $method --pairing $pairing; done
  done
  succeeds "${rest[@]}" --noise 0.002,0.004,0.02 --trust-conventions
  succeeds "${rest[@]}" --height 0 --measured-sigma 0.01
  succeeds "${rest[@]}" --measured-translation 0.1,0,0
  succeeds "${rest[@]}" --robot-scale 1 --device-scale 1 --robot-frame ros --device-frame ros
  succeeds "${rest[@]}" --robot-frame unity --device-frame unity
  accepts "${rest[@]}" --device-scale auto
  accepts "${rest[@]}" --robot-inverted --device-inverted --trust-conventions
  for order in xyzw wxyz; do
    succeeds calibrate --robot head.$order --robot-quaternion $order --device device.$order \
      --device-quaternion $order --time-offset 0
  done
  for unit in auto s ms us ns; do
    succeeds calibrate --robot head.$unit --robot-time-unit $unit --device device.$unit --device-time-unit $unit \
      --time-offset 0
  done
  succeeds calibrate --robot head.kitti --robot-times clock.txt --device head.kitti --device-times clock.txt \
    --time-offset 0
}

localize_options() {
  local localize=(localize --calibration mount/calibration.json --out foot.tum)
  local head=("${localize[@]}" --head head.tum)
  succeeds "${head[@]}" --device device.tum --floor floor.txt --odometry odometry.tum --time-offset 0 \
    --longest-lag 0.5 --holonomic --plot foot.svg --json
  succeeds "${localize[@]}" --joints joints.csv --robot "$here/mast.urdf" --head-link head --device device.tum
  for correction in best device-pivot device-pivot-yaw head-pivot none; do
    succeeds "${head[@]}" --device device.tum --correction $correction
  done
  for order in xyzw wxyz; do succeeds "${head[@]}" --device device.$order --device-quaternion $order; done
  for unit in auto s ms us ns; do succeeds "${head[@]}" --device device.$unit --device-time-unit $unit; done
  succeeds "${head[@]}" --device device.tum --device-frame ros --device-scale 1
  accepts "${head[@]}" --device device.tum --device-frame unity
  accepts "${head[@]}" --device device.tum --device-inverted
  succeeds "${head[@]}" --device head.kitti --device-times clock.txt
}

navigate_options() {
  awk 'BEGIN {
    print "P2 80 80 255"
    for (i = 0; i < 6400; ++i) print (i < 160 || i >= 6240 || i % 80 < 2 || i % 80 >= 78) ? 0 : 254
  }' >room.pgm
  printf '%s\n' 'image: room.pgm' 'resolution: 0.05' 'origin: [0, 0, 0]' 'negate: 0' 'occupied_thresh: 0.65' \
    'free_thresh: 0.196' >room.yaml
  succeeds navigate room.yaml --start 1.5,2,0 --goal 2.5,2 --world room.yaml --robot rover \
    --start-error=-0.02,0.02,0.01 "${fast[@]}" --seed 2 --trial 1 --out trip --json
}

# write_scans X STEP: a scanner that starts at (X, 0) and moves along x, in a room of 6 m by 4 m about the origin.
write_scans() {
  awk -v start="$1" -v step="$2" 'BEGIN {
    for (i = 0; i < 12; ++i) {
      x = start + i * step
      printf "FLASER 181"
      for (beam = -90; beam <= 90; ++beam) {
        angle = (beam < 0 ? -beam : beam) * 3.14159265 / 180
        printf " %.3f", (3 - x) * sin(angle) < 2 * cos(angle) ? (3 - x) / cos(angle) : 2 / sin(angle)
      }
      print "", x, 0, 0, x, 0, 0, 1 + i / 5, "host", 1 + i / 5
    }
  }'
}

slam_options() {
  write_scans 0 0.1 >robot.clf
  write_scans -1 0 >fixed.clf
  printf '%s\n' 'format: 1' 'scanners:' '  - {log: fixed.clf, pose: [-1, 0, 0]}' >fixed.yaml
  succeeds slam robot.clf --particles 3 --seed 2 --jobs 1 --resolution 0.1 --max-range 10 --scanner-pose 0,0,0 \
    --angles=-1.5708,1.5708 --upside-down --out map --json
  for rule in best paper; do succeeds slam robot.clf --particles 3 --fixed fixed.yaml --rule $rule --out $rule; done
}

# Sets `brief` to what shortens a scenario, or a study of that scenario.
shorten() {
  brief=("${fast[@]}")
  if grep -qE '^(experiment: correction|scenario: (head_shake|whole_body))' "$1"; then brief+=(--set duration=4); fi
  if grep -q '^experiment: navigation' "$1"; then brief+=(--set "goal=[3, 2]"); fi
  if grep -q '^experiment: slam' "$1"; then brief+=(--set course.laps=0.1 --set particles=2); fi
}

shipped_files() {
  for file in "$here"/scenarios/*.yaml "$here"/studies/*.yaml; do succeeds scenarios "$(basename "$file" .yaml)"; done
  for file in "$here"/scenarios/*.yaml; do
    shorten "$file"
    succeeds run "$file" "${brief[@]}"
  done
  for file in "$here"/studies/*.yaml; do
    shorten "$file"
    succeeds sweep "$file" --trials 1 "${brief[@]}" --out "$(basename "$file" .yaml)"
  done
}

scenario_choices() {
  local two_way=(run "$here/scenarios/two_way.yaml")
  succeeds "${two_way[@]}" --set physics=bullet --set method=best --set use_floor=true
  for source in all joint_angle joint_timing device_position device_orientation device_drift device_faults floor \
    odometry; do
    succeeds "${two_way[@]}" "${fast[@]}" --set noise.only=$source
  done
  for choice in corridor:anchors=first intelligent_space:{fixed_sensors=known,fixed_sensors=none,rule=paper} \
    head_shake:{calibrate_first,odometry}={false,true}; do
    shorten "$here/scenarios/${choice%:*}.yaml"
    succeeds run "$here/scenarios/${choice%:*}.yaml" "${brief[@]}" --set "${choice#*:}"
  done
}

window_options() {
  launcher=(xvfb-run -a)
  succeeds gui head_shake "${fast[@]}" --seed 2 --trial 1 --at 0.5 --size 640,480 --scale 1 --screenshot shot.png --json
  test -s shot.png
  succeeds gui --size 480,480 --scale 0.5 --benchmark
}

case $2 in
  options)
    help_options
    simulation_options
    write_recordings
    calibrate_options
    localize_options
    navigate_options
    slam_options
    ;;
  files)
    shipped_files
    scenario_choices
    ;;
  window) window_options ;;
  *) exit 2 ;;
esac
((failures == 0))
