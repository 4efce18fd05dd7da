#include "diagnostics.hpp"

#include "geometry/algebra.hpp"

namespace plumbline {

CalibrationDiagnostics diagnose(const Evidence& evidence, const Fit& fit) {
  CalibrationDiagnostics result{.at_rest = evidence.at_rest};
  const MountEstimate& estimate = fit.estimate;
  const double metres = estimate.scale_is_the_devices ? 1 / estimate.scale : 1;
  for (size_t i = 0; i < evidence.motions.size(); ++i) {
    const PairedMove& motion = evidence.motions[i];
    const Vector6 residual = motion_residual(motion, estimate);
    result.residuals.push_back({evidence.matches[motion.first].time, evidence.matches[motion.second].time,
                                metres * residual.head<3>().norm(), residual.tail<3>().norm(),
                                fit.rejected[i], metres * residual.head<3>(), residual.tail<3>()});
  }
  // One rigid transform for the whole recording, so that drift and jumps show.
  Matrix3 correlation = Matrix3::Zero();
  Vector3 robot_centre = Vector3::Zero();
  Vector3 device_centre = Vector3::Zero();
  for (const Match& match : evidence.matches) {
    const Pose by_robot = match.world_from_head * estimate.head_from_device;
    result.world_from_device_by_robot.push_back({match.time, by_robot});
    correlation += (by_robot.rotation * match.map_from_device.rotation.conjugate()).toRotationMatrix();
    robot_centre += by_robot.translation / evidence.matches.size();
    device_centre += metres * match.map_from_device.translation / evidence.matches.size();
  }
  const Quaternion rotation = best_rotation(correlation);
  const Pose world_from_map{rotation, robot_centre - rotation * device_centre};
  for (const Match& match : evidence.matches) {
    result.world_from_device_by_device.push_back(
        {match.time,
         world_from_map * Pose{match.map_from_device.rotation, metres * match.map_from_device.translation}});
  }
  return result;
}

}  // namespace plumbline
