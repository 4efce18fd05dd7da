"""Writes bags of every kind with the package rosbags."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

VARIANTS = (
    "ros1", "ros1-bz2", "ros1-lz4",
    "sqlite3", "sqlite3-file", "sqlite3-message",
    "mcap", "mcap-storage", "mcap-file", "mcap-message",
)
START_NS = 1_700_000_000_123_456_789
TF = "tf2_msgs/msg/TFMessage"

Entry = tuple[str, int, Any]  # The topic, the time of recording, the message.
Row = Sequence[float]  # x y z qx qy qz qw


class Variant:
    """A container and its compression, with the messages of its ROS."""

    def __init__(self, name: str) -> None:
        self.container, _, self.compression = name.partition("-")
        self.ros1 = self.container == "ros1"
        self.store = get_typestore(
            Stores.ROS1_NOETIC if self.ros1 else Stores.ROS2_HUMBLE)
        if TF not in self.store.types:
            self.store.register(get_types_from_msg(
                "geometry_msgs/TransformStamped[] transforms", TF))

    def make(self, name: str, *fields: Any) -> Any:
        return self.store.types[name.replace("/", "/msg/")](*fields)

    def geometry(self, name: str, *fields: Any) -> Any:
        return self.make("geometry_msgs/" + name, *fields)

    def header(self, stamp: int, frame: str) -> Any:
        time = self.make("builtin_interfaces/Time", *divmod(stamp, 10**9))
        sequence = [0] if self.ros1 else []
        return self.make("std_msgs/Header", *sequence, time, frame)

    def pose(self, row: Row) -> Any:
        return self.geometry("Pose", self.geometry("Point", *row[:3]),
                             self.geometry("Quaternion", *row[3:]))

    def pose_stamped(self, stamp: int, row: Row) -> Any:
        return self.geometry(
            "PoseStamped", self.header(stamp, "map"), self.pose(row))

    def uncertain_pose(self, row: Row) -> Any:
        return self.geometry(
            "PoseWithCovariance", self.pose(row), np.eye(6).ravel())

    def transform(self, stamp: int, parent: str, child: str, row: Row) -> Any:
        return self.geometry(
            "TransformStamped", self.header(stamp, parent), child,
            self.geometry("Transform", self.geometry("Vector3", *row[:3]),
                          self.geometry("Quaternion", *row[3:])))

    def odometry(self, stamp: int, row: Row) -> Any:
        speed = self.geometry("Vector3", 1, 2, 3)
        twist = self.geometry("TwistWithCovariance",
                              self.geometry("Twist", speed, speed),
                              np.eye(6).ravel())
        return self.make("nav_msgs/Odometry", self.header(stamp, "odom"),
                         "base", self.uncertain_pose(row), twist)

    def image(self, stamp: int, pixels: np.ndarray) -> Any:
        height, width = pixels.shape
        return self.make("sensor_msgs/Image", self.header(stamp, "camera"),
                         height, width, "mono8", 0, width, pixels.ravel())

    def writer(self, path: Path) -> Any:
        mode = self.compression.upper()
        if self.ros1:
            writer = rosbag1.Writer(path)
            if mode:
                writer.set_compression(writer.CompressionFormat[mode])
            return writer
        plugin = rosbag2.StoragePlugin[self.container.upper()]
        writer = rosbag2.Writer(path, version=9, storage_plugin=plugin)
        if mode:
            writer.set_compression(rosbag2.CompressionMode[mode],
                                   rosbag2.CompressionFormat.ZSTD)
        return writer

    def write(self, stem: Path, entries: Iterable[Entry]) -> Path:
        """Gives the file or the folder that it wrote."""
        path = stem.with_suffix(".bag") if self.ros1 else stem
        store = self.store
        serialize = store.serialize_ros1 if self.ros1 else store.serialize_cdr
        connections = {}
        with self.writer(path) as writer:
            for topic, logged, message in entries:
                kind = message.__msgtype__
                if topic not in connections:
                    connections[topic] = writer.add_connection(
                        topic, kind, typestore=store)
                writer.write(
                    connections[topic], logged, serialize(message, kind))
        return path


def smooth_poses(count: int) -> np.ndarray:
    """Rows of a motion at 100 Hz in all six degrees of freedom."""
    time = np.arange(count)[:, None] / 100
    rows = np.sin(time * np.linspace(0.4, 1.3, 7) + np.arange(7))
    rows[:, 6] += 3
    rows[:, 3:] /= np.linalg.norm(rows[:, 3:], axis=1, keepdims=True)
    return rows
