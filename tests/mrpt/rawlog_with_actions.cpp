// Rewrites the output of carmen2rawlog as pairs of a move and a scan. The rbpf-slam of MRPT 2.5.8 crashes on
// a log that has no moves.

#include <mrpt/io/CFileGZOutputStream.h>
#include <mrpt/obs/CActionRobotMovement2D.h>
#include <mrpt/obs/CObservation2DRangeScan.h>
#include <mrpt/obs/CObservationOdometry.h>
#include <mrpt/obs/CRawlog.h>
#include <mrpt/serialization/CArchive.h>

#include <iostream>
#include <optional>

int main(int count, char** words) try {
  using namespace mrpt::obs;
  CRawlog log;
  if (count != 3 || !log.loadFromRawLogFile(words[1])) {
    std::cerr << "Usage: rawlog_with_actions IN.rawlog OUT.rawlog, where carmen2rawlog wrote the first.\n";
    return 2;
  }
  mrpt::io::CFileGZOutputStream file(words[2]);
  auto archive = mrpt::serialization::archiveFrom(file);
  mrpt::poses::CPose2D odom_from_foot;
  std::optional<mrpt::poses::CPose2D> at_last_scan;
  for (const auto& entry : log) {
    if (const auto odometry = std::dynamic_pointer_cast<CObservationOdometry>(entry))
      odom_from_foot = odometry->odometry;
    const auto scan = std::dynamic_pointer_cast<CObservation2DRangeScan>(entry);
    if (!scan) continue;
    CActionRobotMovement2D move;
    move.computeFromOdometry(odom_from_foot - at_last_scan.value_or(odom_from_foot), {});
    move.timestamp = scan->timestamp;
    at_last_scan = odom_from_foot;
    CActionCollection actions;
    actions.insert(move);
    CSensoryFrame frame;
    frame.insert(scan);
    archive << actions << frame;
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
