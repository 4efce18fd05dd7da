#include <fmt/format.h>
#include <gtest/gtest.h>

#include "opencv_hand_eye.hpp"
#include "support/synthetic.hpp"

namespace plumbline {
namespace {

TEST(Peers, AsAccurateAsTheBestOfOpenCvsMethods) {
  constexpr int kTrials = 400;
  for (const int poses : {6, 30}) {
    Dice dice(poses);
    // Mean position and rotation errors, for each of OpenCV's methods and then for ours.
    Eigen::Matrix<double, 2, OpenCvHandEye::kMethods + 1> errors;
    errors.setZero();
    for (int trial = 0; trial < kTrials; ++trial) {
      const Pose mount = dice.disturbed({}, 0.1, 0.6);
      const CalibrationData data = poses_at_rest(dice, mount, poses, 0.002, 0.004);
      const OpenCvHandEye opencv(data);
      for (int method = 0; method < errors.cols(); ++method) {
        const Pose found = method < OpenCvHandEye::kMethods
                               ? opencv.solve(method)
                               : calibrate(data).calibration.value().head_from_device;
        errors.col(method) += Vector2((found.translation - mount.translation).norm(),
                                      found.rotation.angularDistance(mount.rotation)) /
                              kTrials;
      }
    }
    const Vector2 ratio =
        errors.rightCols<1>().cwiseQuotient(errors.leftCols<OpenCvHandEye::kMethods>().rowwise().minCoeff());
    fmt::print("{} poses: {:.3f} of OpenCV's least position error, {:.3f} of its least rotation error\n",
               poses, ratio[0], ratio[1]);
    EXPECT_LT(ratio.maxCoeff(), 1.03);
  }
}

}  // namespace
}  // namespace plumbline
