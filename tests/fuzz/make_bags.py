#!/usr/bin/env -S python3 -B
"""Writes tests/samples/bag: the same twelve messages in each container.

Needs the lz4 and zstd programs.
"""

import sqlite3
import struct
from contextlib import closing
from pathlib import Path

from bag_messages import CHUNKS, SECOND_NS, TOPICS
from bag_messages import message, packed, sized, u32, u64

FOLDER = Path(__file__).resolve().parent.parent / "samples" / "bag"


def ros1_bag(compression: str) -> bytes:
    def fields(**values: bytes) -> bytes:
        return b"".join(
            sized(name.encode() + b"=" + value)
            for name, value in values.items()
        )

    def record(op: int, data: bytes, **values: bytes) -> bytes:
        return sized(fields(op=bytes([op]), **values)) + sized(data)

    def connection(topic: int) -> bytes:
        name, kind = (word.encode() for word in TOPICS[topic])
        return record(
            7,
            fields(topic=name, type=kind, md5sum=b"*", message_definition=b""),
            conn=u32(topic),
            topic=name,
        )

    def start(index: int) -> bytes:
        return b"#ROSBAG V2.0\n" + record(
            3,
            b" ",
            index_pos=u64(index),
            conn_count=u32(len(TOPICS)),
            chunk_count=u32(len(CHUNKS)),
        )

    body = infos = b""
    seen: set[int] = set()
    for second, topics in CHUNKS.items():
        time = u32(second, 0)
        chunk = indexes = b""
        for topic in topics:
            chunk += b"" if topic in seen else connection(topic)
            indexes += record(
                4,
                time + u32(len(chunk)),
                ver=u32(1),
                conn=u32(topic),
                count=u32(1),
            )
            chunk += record(
                2, message(topic, second, False), conn=u32(topic), time=time
            )
        seen.update(topics)
        infos += record(
            6,
            b"".join(u32(topic, 1) for topic in topics),
            ver=u32(1),
            count=u32(len(topics)),
            chunk_pos=u64(len(start(0) + body)),
            start_time=time,
            end_time=time,
        )
        body += (
            record(
                5,
                packed(compression, chunk),
                compression=compression.encode(),
                size=u32(len(chunk)),
            )
            + indexes
        )
    return (
        start(len(start(0) + body))
        + body
        + b"".join(map(connection, range(len(TOPICS))))
        + infos
    )


def mcap(compression: str, cdr: bool) -> bytes:
    """Without checksums, so that a fuzzer's changes reach the records."""

    def record(op: int, *parts: bytes) -> bytes:
        return bytes([op]) + u64(sum(map(len, parts))) + b"".join(parts)

    def key(topic: int) -> bytes:
        return struct.pack("<H", topic + 1)

    def channel(topic: int) -> bytes:
        name, kind = TOPICS[topic]
        schema = sized(
            kind.replace("/", "/msg/" if cdr else "/").encode()
        ) + sized(b"ros2msg" if cdr else b"ros1msg")
        return record(3, key(topic), schema, sized(b"")) + record(
            4,
            key(topic),
            key(topic),
            sized(name.encode()),
            sized(b"cdr" if cdr else b"ros1"),
            sized(b""),
        )

    magic = b"\x89MCAP0\r\n"
    file = magic + record(1, sized(b"ros2" if cdr else b"ros1"), sized(b""))
    summary = b"".join(map(channel, range(len(TOPICS))))
    counts = [0] * len(TOPICS)
    for second, topics in CHUNKS.items():
        time = u64(second * SECOND_NS)
        chunk = b"".join(
            channel(topic) for topic in topics if counts[topic] == 0
        )
        places = {}
        for topic in topics:
            counts[topic] += 1
            places[topic] = len(chunk)
            chunk += record(
                5, key(topic), u32(0), time, time, message(topic, second, cdr)
            )
        stored = packed(compression, chunk)
        start = len(file)
        file += record(
            6,
            time,
            time,
            u64(len(chunk)),
            u32(0),
            sized(compression.encode()),
            u64(len(stored)),
            stored,
        )
        end = len(file)
        offsets = b""
        for topic, place in places.items():
            offsets += key(topic) + u64(len(file))
            file += record(7, key(topic), sized(time + u64(place)))
        summary += record(
            8,
            time,
            time,
            u64(start, end - start),
            sized(offsets),
            u64(len(file) - end),
            sized(compression.encode()),
            u64(len(stored), len(chunk)),
        )
    summary += record(
        11,
        u64(sum(counts)),
        struct.pack("<H", len(TOPICS)),
        u32(len(TOPICS), 0, 0, len(CHUNKS)),
        u64(min(CHUNKS) * SECOND_NS, max(CHUNKS) * SECOND_NS),
        sized(
            b"".join(
                key(topic) + u64(count) for topic, count in enumerate(counts)
            )
        ),
    )
    file += record(15, u32(0))
    return file + summary + record(2, u64(len(file), 0), u32(0)) + magic


def write_database(path: Path) -> None:
    path.unlink(missing_ok=True)
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(
            """PRAGMA page_size = 512;
CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT,
  serialization_format TEXT);
CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER,
  timestamp INTEGER, data BLOB);"""
        )
        database.executemany(
            "INSERT INTO topics VALUES (?, ?, ?, 'cdr')",
            [
                (topic + 1, name, kind.replace("/", "/msg/"))
                for topic, (name, kind) in enumerate(TOPICS)
            ],
        )
        database.executemany(
            "INSERT INTO messages VALUES (NULL, ?, ?, ?)",
            [
                (topic + 1, second * SECOND_NS, message(topic, second, True))
                for second, topics in CHUNKS.items()
                for topic in topics
            ],
        )


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    files = {
        "plain.bag": ros1_bag("none"),
        "bz2.bag": ros1_bag("bz2"),
        "lz4.bag": ros1_bag("lz4"),
        "plain.mcap": mcap("", True),
        "lz4.mcap": mcap("lz4", True),
        "zstd.mcap": mcap("zstd", True),
        "ros1.mcap": mcap("", False),
        "whole.mcap.zstd": packed("zstd", mcap("", True)),
    }
    for name, content in files.items():
        (FOLDER / name).write_bytes(content)
    write_database(FOLDER / "plain.db3")


if __name__ == "__main__":
    main()
