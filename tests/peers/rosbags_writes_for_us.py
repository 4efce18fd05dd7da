"""Plumbline must read what rosbags writes. The argument is the program."""

import json
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

from peer_bags import START_NS, VARIANTS, Entry, Variant, smooth_poses

PROGRAM = Path(sys.argv[1]).resolve()
COUNT = 120
POSES = smooth_poses(COUNT)
STAMPS = [START_NS + 10_000_000 * i for i in range(COUNT)]
LIFT = 0.25  # m, of the frame odom in the frame map.
TYPES = {
    "/pose": "geometry_msgs/PoseStamped",
    "/uncertain": "geometry_msgs/PoseWithCovarianceStamped",
    "/transform": "geometry_msgs/TransformStamped",
    "/odom": "nav_msgs/Odometry",
    "/tf": "tf2_msgs/TFMessage",
    "/joint_states": "sensor_msgs/JointState",
    "/scan": "sensor_msgs/LaserScan",
    "/image": "sensor_msgs/Image",
}


def plumbline(*arguments: object) -> str:
    result = subprocess.run([PROGRAM, *map(str, arguments)],
                            capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def every_type(ros: Variant) -> Iterator[Entry]:
    # Images enough for several chunks.
    pixels = np.zeros((100, 201), np.uint8)
    lift = ros.transform(START_NS, "map", "odom", [0, 0, LIFT, 0, 0, 0, 1])
    yield "/tf_static", START_NS, ros.make("tf2_msgs/TFMessage", [lift])
    for stamp, row in zip(STAMPS, POSES):
        header = ros.header(stamp, "base")
        transform = ros.transform(stamp, "odom", "base", row)
        other = ros.transform(stamp, "base", "arm", POSES[0])
        messages = [
            ros.pose_stamped(stamp, row),
            ros.geometry("PoseWithCovarianceStamped", header,
                         ros.uncertain_pose(row)),
            transform,
            ros.odometry(stamp, row),
            ros.make("tf2_msgs/TFMessage", [other, transform]),
            ros.make(TYPES["/joint_states"], header, ["pan", "tilt"],
                     row[:2], np.zeros(0), np.zeros(0)),
            ros.make(TYPES["/scan"], header, -1, 1, 0.5, 0, 0, 0.1, 9,
                     np.ones(5, np.float32), np.zeros(0, np.float32)),
            ros.image(stamp, pixels),
        ]
        for topic, message in zip(TYPES, messages):
            yield topic, stamp + 3_000_000, message


def joint_states(ros: Variant, run: Path) -> Iterator[Entry]:
    """A simulated run's joint states from its text, in another order."""
    names, *rows = (run / "joints.csv").read_text().splitlines()
    for row in rows:
        time, *positions = map(float, row.split(","))
        stamp = round(time * 1e9)
        yield "/joint_states", stamp, ros.make(
            TYPES["/joint_states"], ros.header(stamp, ""),
            names.split(",")[:0:-1], np.array(positions[::-1]),
            np.zeros(0), np.zeros(0))


class WritesForUs(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.here = Path(folder.name)

    def check_poses(self, source: str, expected: np.ndarray) -> None:
        out = self.here / "poses.tum"
        plumbline("inspect", source, "--out", out)
        assert_allclose(np.loadtxt(out)[:, 1:], expected, rtol=0, atol=1e-8,
                        err_msg=source)
        stamps = [Decimal(line.split()[0]) * 10**9
                  for line in out.read_text().splitlines() if line[0] != "#"]
        self.assertEqual(stamps, STAMPS, source)

    def test_every_type_in_every_container(self) -> None:
        for name in VARIANTS:
            with self.subTest(name):
                ros = Variant(name)
                bag = ros.write(self.here / name, every_type(ros))
                summary = json.loads(plumbline("inspect", bag, "--json"))
                self.assertEqual(
                    {topic["name"]: (topic["type"], topic["count"])
                     for topic in summary["topics"]},
                    {topic: (kind, COUNT) for topic, kind in TYPES.items()}
                    | {"/tf_static": (TYPES["/tf"], 1)})
                self.assertEqual(summary["warnings"], [])
                for part in ("/pose", "/uncertain", "/transform", "/odom",
                             "/tf:odom.base"):
                    self.check_poses(f"{bag}:{part}", POSES)
                self.check_poses(f"{bag}:/tf:map.base",
                                 POSES + [0, 0, LIFT, 0, 0, 0, 0])

    def test_joint_states_localize_as_their_text_does(self) -> None:
        run = self.here / "run"
        plumbline("run", "head_shake", "--set", "physics=kinematic",
                  "--set", "duration=4", "--out", run)

        def localize(joints: object) -> np.ndarray:
            plumbline("localize", "--joints", joints, "--robot", "pepper",
                      "--device", run / "device.tum", "--calibration",
                      run / "calibration.json", "--out", run / "foot.tum")
            return np.loadtxt(run / "foot.tum")

        expected = localize(run / "joints.csv")
        for name in ("ros1", "sqlite3"):
            with self.subTest(name):
                ros = Variant(name)
                bag = ros.write(self.here / name, joint_states(ros, run))
                assert_allclose(localize(f"{bag}:/joint_states"), expected,
                                rtol=0, atol=1e-6)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
