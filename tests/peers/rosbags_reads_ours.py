"""rosbags must read what Plumbline writes. The argument is the program."""

import struct
import subprocess
import sys
import tempfile
import unittest
import zlib
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.testing import assert_allclose
from rosbags.interfaces import QosDurability
from rosbags.rosbag2 import Reader
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

PROGRAM = Path(sys.argv[1]).resolve()
STANDARD = get_typestore(Stores.ROS2_HUMBLE)


def seconds(message: Any) -> float:
    return message.header.stamp.sec + 1e-9 * message.header.stamp.nanosec


def tum_row(message: Any, point: Any, turn: Any) -> list[float]:
    return [seconds(message), point.x, point.y, point.z,
            turn.x, turn.y, turn.z, turn.w]


def matrix(row: Any) -> np.ndarray:
    """Of a TUM row."""
    x, y, z, w = row[4:]
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    result = np.eye(4)
    result[:3, :3] += 2 * w * cross + 2 * cross @ cross
    result[:3, 3] = row[1:4]
    return result


def assert_close(actual: Any, expected: Any, tolerance: float = 1e-8) -> None:
    assert_allclose(actual, expected, rtol=0, atol=tolerance)


class ReadsOurs(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.here = Path(folder.name)

    def simulate(self, scenario: str, *keys: str) -> dict[str, list[Any]]:
        """The run's messages by topic, after the checks that all share."""
        settings = [f"--set={key}" for key in ("physics=kinematic", *keys)]
        subprocess.run([PROGRAM, "run", scenario, *settings, "--json",
                        "--out", self.here], check=True, capture_output=True)
        topics = defaultdict(list)
        with Reader(self.here / "run.mcap") as reader:
            logged = []
            for connection, time, data in reader.messages():
                message = STANDARD.deserialize_cdr(data, connection.msgtype)
                topics[connection.topic].append(message)
                logged.append(time)
            for connection in reader.connections:
                self.check_connection(connection, topics[connection.topic])
            self.assertEqual(reader.start_time, logged[0])
            # A seek goes through the indexes.
            middle = logged[len(logged) * 3 // 4]
            self.assertEqual(
                [time for _, time, _ in reader.messages(start=middle)],
                [time for time in logged if time >= middle])
        poses = [tum_row(m, m.pose.position, m.pose.orientation)
                 for m in topics["/device/pose"]]
        assert_close(poses, np.loadtxt(self.here / "device.tum"))
        return topics

    def check_connection(self, connection: Any, messages: list[Any]) -> None:
        self.assertEqual(connection.msgcount, len(messages))
        ours = get_typestore(Stores.EMPTY)
        ours.register(
            get_types_from_msg(connection.msgdef.data, connection.msgtype))
        self.assertEqual(ours.hash_rihs01(connection.msgtype),
                         STANDARD.hash_rihs01(connection.msgtype))
        [qos] = connection.ext.offered_qos_profiles
        self.assertEqual(qos.durability == QosDurability.TRANSIENT_LOCAL,
                         connection.topic == "/tf_static")

    def check_tree(self, topics: dict[str, list[Any]]) -> None:
        """Each message of /tf gives a row of robot.tum."""
        [static] = topics["/tf_static"]
        rows = np.loadtxt(self.here / "robot.tum")
        for message, row in zip(topics["/tf"], rows, strict=True):
            edges = static.transforms + message.transforms
            by_child = {edge.child_frame_id: edge for edge in edges}
            self.assertEqual(len(by_child), len(edges))
            frame, product = "head", np.eye(4)
            while frame != "odom":
                edge = by_child[frame]
                product = matrix(tum_row(edge, edge.transform.translation,
                                         edge.transform.rotation)) @ product
                frame = edge.header.frame_id
            assert_close(product, matrix(row))
            assert_close(seconds(message.transforms[0]), row[0])

    def test_a_drive(self) -> None:
        topics = self.simulate("whole_body", "duration=12")
        self.check_tree(topics)
        odometry = np.loadtxt(self.here / "odometry.tum")
        assert_close([tum_row(m, m.pose.pose.position, m.pose.pose.orientation)
                      for m in topics["/odom"]], odometry)
        speeds = [np.hypot(m.twist.twist.linear.x, m.twist.twist.linear.y)
                  for m in topics["/odom"]]
        steps = np.linalg.norm(np.diff(odometry[:, 1:3], axis=0), axis=1)
        assert_close(speeds[1:], steps / np.diff(odometry[:, 0]), 1e-6)
        names, *rows = (self.here / "joints.csv").read_text().splitlines()
        joints = topics["/joint_states"]
        self.assertEqual(joints[0].name, names.split(",")[1:])
        assert_close([[seconds(m), *m.position] for m in joints],
                     np.loadtxt(rows, delimiter=","))

    def test_the_checksums_that_rosbags_passes_over(self) -> None:
        self.simulate("two_way")
        data = (self.here / "run.mcap").read_bytes()
        summary, _, summary_crc = struct.unpack("<QQI", data[-28:-8])
        self.assertEqual(summary_crc, zlib.crc32(data[summary:-12]))
        data_end = summary - 13
        self.assertEqual(struct.unpack_from("<BQI", data, data_end),
                         (0x0F, 4, zlib.crc32(data[:data_end])))

    def test_poses_at_rest(self) -> None:
        self.check_tree(self.simulate("horizontal"))

    def test_a_clock_that_starts_before_zero(self) -> None:
        topics = self.simulate("stream", "duration=10")
        self.check_tree(topics)
        self.assertLess(seconds(topics["/device/pose"][0]), 0)

    def test_scans(self) -> None:
        scans = self.simulate("intelligent_space", "fixed_sensors=none",
                              "particles=2")["/scan"]
        rows = [line.split() for line in
                (self.here / "robot.clf").read_text().splitlines()
                if line.startswith("FLASER")]
        for scan, row in zip(scans, rows, strict=True):
            beams = int(row[1])
            assert_close(np.minimum(scan.ranges, scan.range_max),
                         np.minimum(np.array(row[2:2 + beams], float),
                                    scan.range_max), 6e-4)
            assert_close(scan.angle_max - scan.angle_min,
                         scan.angle_increment * (beams - 1), 1e-5)
            assert_close(seconds(scan), float(row[-1]))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
