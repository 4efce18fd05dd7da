#pragma once

#include <opencv2/calib3d.hpp>

#include "plumbline/calibration.hpp"

namespace plumbline {

/// OpenCV's hand-eye calibration of poses at rest, with the conversion done beforehand.
class OpenCvHandEye {
 public:
  static constexpr int kMethods = 5;

  explicit OpenCvHandEye(const CalibrationData& data) {
    for (const StampedPose& head : data.world_from_head) add(head.pose, head_rotations_, head_translations_);
    // OpenCV wants the target's pose in the camera.
    for (const StampedPose& device : data.map_from_device)
      add(device.pose.inverse(), map_rotations_, map_translations_);
  }

  [[nodiscard]] Pose solve(int method) const {
    cv::Mat rotation;
    cv::Mat translation;
    cv::calibrateHandEye(head_rotations_, head_translations_, map_rotations_, map_translations_, rotation,
                         translation, static_cast<cv::HandEyeCalibrationMethod>(method));
    const Matrix3 matrix = Matrix3(rotation.clone().ptr<double>()).transpose();
    return {Quaternion(matrix).normalized(), Vector3(translation.clone().ptr<double>())};
  }

 private:
  static void add(Pose pose, std::vector<cv::Mat>& rotations, std::vector<cv::Mat>& translations) {
    Matrix3 by_rows = pose.rotation.toRotationMatrix().transpose();
    rotations.push_back(cv::Mat(3, 3, CV_64F, by_rows.data()).clone());
    translations.push_back(cv::Mat(3, 1, CV_64F, pose.translation.data()).clone());
  }

  std::vector<cv::Mat> head_rotations_;
  std::vector<cv::Mat> head_translations_;
  std::vector<cv::Mat> map_rotations_;
  std::vector<cv::Mat> map_translations_;
};

}  // namespace plumbline
