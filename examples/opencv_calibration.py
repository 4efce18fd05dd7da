#!/usr/bin/python3
"""A calibration to copy: OpenCV's five hand-eye methods.

It needs Debian's python3-opencv, which only /usr/bin/python3 sees.

    plumbline run two_way --set method=park \\
        --estimator 'park=./opencv_calibration.py park'
"""

import json
import sys

import cv2
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Rows = list[list[float]]
METHODS = ("tsai", "park", "horaud", "andreff", "daniilidis")


def rotation_of(row: list[float]) -> Array:
    x, y, z, w = row[4:]
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]], dtype=float)
    return np.asarray(np.eye(3) + 2 * w * cross + 2 * cross @ cross)


def calibrate(robot: Rows, device: Rows, method: int) -> dict[str, object]:
    if len(robot) < 3:
        return {"failure": "OpenCV needs three poses."}
    # OpenCV wants the map's pose in the device, the inverse of each row.
    device_from_map = [rotation_of(row).T for row in device]
    rotation, translation = cv2.calibrateHandEye(
        [rotation_of(row) for row in robot],
        [np.array(row[1:4], dtype=float) for row in robot],
        device_from_map,
        [-r @ row[1:4] for r, row in zip(device_from_map, device)],
        method=method)
    if not (np.isfinite(translation).all() and np.linalg.det(rotation) > 0):
        return {"failure": "OpenCV found no rigid pose."}
    vector = cv2.Rodrigues(rotation)[0].ravel()
    half = np.linalg.norm(vector) / 2
    quaternion = [*(vector * np.sinc(half / np.pi) / 2), np.cos(half)]
    return {"head_from_device": [*translation.ravel(), *quaternion]}


def main() -> None:
    if len(sys.argv) != 2 or sys.argv[1] not in METHODS:
        sys.exit(f"usage: {sys.argv[0]} {'|'.join(METHODS)}")
    method = getattr(cv2, "CALIB_HAND_EYE_" + sys.argv[1].upper())
    for line in sys.stdin:
        request = json.loads(line)
        if request["type"] == "start":
            continue
        if request["type"] == "calibrate" and request["at_rest"]:
            try:
                answer = calibrate(request["robot"], request["device"], method)
            except cv2.error as error:  # A crash would cost a restart.
                answer = {"failure": error.err}
        else:
            answer = {"failure": "OpenCV only calibrates poses at rest."}
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
