"""The side of rosbags in bag_benchmark.cpp.

write VARIANT POSES IMAGES   writes a bag here, and prints its name
read BAG                     prints the poses read and the seconds taken
"""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from rosbags.highlevel import AnyReader

from peer_bags import START_NS, Entry, Variant, smooth_poses


def entries(ros: Variant, poses: int, images: int) -> Iterator[Entry]:
    pixels = np.random.default_rng(1).integers(0, 256, (1000, 1000), np.uint8)
    for i, row in enumerate(smooth_poses(poses).tolist()):
        stamp = START_NS + 10_000_000 * i
        yield "/pose", stamp, ros.pose_stamped(stamp, row)
        if images and i % (poses // images) == 0:
            yield "/image", stamp, ros.image(stamp, pixels)


def read(bag: Path) -> tuple[int, float]:
    """Times neither the interpreter's start nor the imports."""
    start = time.perf_counter()
    with AnyReader([bag]) as reader:
        wanted = [c for c in reader.connections if c.topic == "/pose"]
        count = 0
        for connection, _, data in reader.messages(wanted):
            reader.deserialize(data, connection.msgtype)
            count += 1
    return count, time.perf_counter() - start


if __name__ == "__main__":
    if sys.argv[1] == "write":
        variant = Variant(sys.argv[2])
        sizes = map(int, sys.argv[3:])
        print(variant.write(Path("bag"), entries(variant, *sizes)), end="")
    else:
        print(*read(Path(sys.argv[2])))
