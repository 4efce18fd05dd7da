#include "definitions.hpp"

#include <algorithm>
#include <map>
#include <vector>

namespace plumbline {
namespace {

const std::vector<std::string_view>& fields_of(std::string_view type) {
  static const std::map<std::string_view, std::vector<std::string_view>> kFields{
      {"builtin_interfaces/Time", {"int32 sec", "uint32 nanosec"}},
      {"std_msgs/Header", {"builtin_interfaces/Time stamp", "string frame_id"}},
      {"geometry_msgs/Point", {"float64 x", "float64 y", "float64 z"}},
      {"geometry_msgs/Vector3", {"float64 x", "float64 y", "float64 z"}},
      {"geometry_msgs/Quaternion", {"float64 x", "float64 y", "float64 z", "float64 w"}},
      {"geometry_msgs/Pose", {"geometry_msgs/Point position", "geometry_msgs/Quaternion orientation"}},
      {"geometry_msgs/PoseStamped", {"std_msgs/Header header", "geometry_msgs/Pose pose"}},
      {"geometry_msgs/PoseWithCovariance", {"geometry_msgs/Pose pose", "float64[36] covariance"}},
      {"geometry_msgs/Twist", {"geometry_msgs/Vector3 linear", "geometry_msgs/Vector3 angular"}},
      {"geometry_msgs/TwistWithCovariance", {"geometry_msgs/Twist twist", "float64[36] covariance"}},
      {"geometry_msgs/Transform", {"geometry_msgs/Vector3 translation", "geometry_msgs/Quaternion rotation"}},
      {"geometry_msgs/TransformStamped",
       {"std_msgs/Header header", "string child_frame_id", "geometry_msgs/Transform transform"}},
      {"tf2_msgs/TFMessage", {"geometry_msgs/TransformStamped[] transforms"}},
      {"nav_msgs/Odometry",
       {"std_msgs/Header header", "string child_frame_id", "geometry_msgs/PoseWithCovariance pose",
        "geometry_msgs/TwistWithCovariance twist"}},
      {"sensor_msgs/JointState",
       {"std_msgs/Header header", "string[] name", "float64[] position", "float64[] velocity",
        "float64[] effort"}},
      {"sensor_msgs/LaserScan",
       {"std_msgs/Header header", "float32 angle_min", "float32 angle_max", "float32 angle_increment",
        "float32 time_increment", "float32 scan_time", "float32 range_min", "float32 range_max",
        "float32[] ranges", "float32[] intensities"}},
  };
  return kFields.at(type);
}

}  // namespace

std::string ros2_definition(std::string_view type) {
  constexpr size_t kRuleWidth = 80;
  std::string text;
  std::vector<std::string_view> types{type};
  for (size_t i = 0; i < types.size(); ++i) {
    if (i > 0) text.append(kRuleWidth, '=').append("\nMSG: ").append(types[i]).append("\n");
    for (const std::string_view field : fields_of(types[i])) {
      text.append(field).append("\n");
      const std::string_view inner = field.substr(0, field.find_first_of("[ "));
      if (inner.find('/') != std::string_view::npos && std::ranges::find(types, inner) == types.end())
        types.push_back(inner);
    }
  }
  return text;
}

}  // namespace plumbline
