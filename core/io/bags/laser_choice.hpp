#pragma once

#include "bag_contents.hpp"

namespace plumbline {

struct LaserChoice {
  Stream scanner;
  PoseChoice odometry;
};

/// `scan` is `/topic` or `/topic:frame`, and `odometry` is `/topic` or `/tf:PARENT.CHILD`. Either may be
/// empty if the bag has one choice. The InputErrors list the choices.
LaserChoice choose_laser(const BagContents& contents, const std::string& scan, const std::string& odometry);

}  // namespace plumbline
