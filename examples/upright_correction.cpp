// A correction to copy: it stands the robot upright about its head joint. It needs only Eigen and
// nlohmann-json.
//   g++ -std=c++20 -O2 -I/usr/include/eigen3 upright_correction.cpp -o upright_correction
//   plumbline run head_shake --estimator mine=./upright_correction

#include <Eigen/Geometry>
#include <iostream>
#include <nlohmann/json.hpp>
#include <optional>

using Eigen::Isometry3d;
using Eigen::Quaterniond;
using Eigen::Vector3d;
using nlohmann::json;

namespace {

/// From the last seven numbers, x y z qx qy qz qw, which passes over a row's stamp.
Isometry3d pose_of(const json& row) {
  const std::vector<double> v(row.end() - 7, row.end());
  return Eigen::Translation3d(v[0], v[1], v[2]) * Quaterniond(v[6], v[3], v[4], v[5]);
}

struct Trial {
  Isometry3d head_from_device = Isometry3d::Identity();
  std::optional<Isometry3d> foot_from_head;
  std::optional<Isometry3d> map_from_device;
  Vector3d up = Vector3d::UnitZ();

  json answer(const json& tick) {
    if (const json& head = tick["head"]; !head.is_null()) foot_from_head = pose_of(head);
    if (const json& device = tick["device"]; !device.is_null()) map_from_device = pose_of(device);
    if (const json& floor = tick["floor"]; !floor.is_null())
      up = {floor[0].get<double>(), floor[1].get<double>(), floor[2].get<double>()};
    if (!foot_from_head || !map_from_device) return json::object();

    Isometry3d map_from_head = *map_from_device * head_from_device.inverse();
    const Vector3d tilted_up = (map_from_head * foot_from_head->inverse()).linear().col(2);
    map_from_head.linear() = Quaterniond::FromTwoVectors(tilted_up, up) * map_from_head.linear();
    const Isometry3d map_from_foot = map_from_head * foot_from_head->inverse();

    const Vector3d p = map_from_foot.translation();
    const Quaterniond q(map_from_foot.linear());
    return {{"map_from_foot", {p.x(), p.y(), p.z(), q.x(), q.y(), q.z(), q.w()}}};
  }
};

}  // namespace

int main() try {
  std::ios::sync_with_stdio(false);
  Trial trial;
  for (std::string line; std::getline(std::cin, line);) {
    const json message = json::parse(line);
    if (message["type"] == "start")
      trial = {pose_of(message["head_from_device"]), {}, {}};  // One process serves many trials.
    else if (message["type"] == "tick")
      std::cout << trial.answer(message) << '\n' << std::flush;
    else
      std::cout << R"({"failure": "this is a correction, not a calibration"})" << '\n' << std::flush;
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
