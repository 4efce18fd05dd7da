"""The messages of the sample bags, and the packing of their bytes."""

import bz2
import struct
import subprocess

TOPICS = [
    ("/pose", "geometry_msgs/PoseStamped"),
    ("/tf", "tf2_msgs/TFMessage"),
    ("/joints", "sensor_msgs/JointState"),
    ("/scan", "sensor_msgs/LaserScan"),
    ("/odom", "nav_msgs/Odometry"),
]
# A chunk for each second, and the topics that it holds.
CHUNKS = {1: [0, 1, 2, 3], 2: [0, 1, 3, 4], 3: [0, 1, 2, 3]}
SECOND_NS = 10**9


def u32(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}I", *values)


def u64(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}Q", *values)


def sized(data: bytes) -> bytes:
    return u32(len(data)) + data


def packed(compression: str, data: bytes) -> bytes:
    if compression in ("", "none"):
        return data
    if compression == "bz2":
        return bz2.compress(data, 1)
    return subprocess.run(
        [compression, "-c"], input=data, capture_output=True, check=True
    ).stdout


def message(topic: int, second: int, cdr: bool) -> bytes:
    body = bytearray()

    def put(code: str, *values: float) -> None:
        body.extend(bytes(-len(body) % struct.calcsize(code) if cdr else 0))
        body.extend(struct.pack(f"<{len(values)}{code}", *values))

    def text(value: str) -> None:
        put("I", len(value) + cdr)
        body.extend(value.encode() + bytes(cdr))

    name = TOPICS[topic][0]
    if name == "/tf":
        put("I", 1)
    put("I", *([] if cdr else [0]), second, 0)
    text("laser" if name == "/scan" else "odom")
    if name in ("/tf", "/odom"):
        text("base")
    if name == "/joints":
        put("I", 1)
        text("head_yaw")
        put("I", 1)
        put("d", second / 4)
        put("I", 0, 0)
    elif name == "/scan":
        put("f", -1, 1, 1, 0, 0, 0.125, 10)
        put("I", 3)
        put("f", 1, second, 3)
        put("I", 0)
    else:
        put(
            "d",
            second,
            2,
            3,
            0,
            0,
            0,
            1,
            *[0] * (78 if name == "/odom" else 0),
        )
    return (b"\0\1\0\0" if cdr else b"") + body
