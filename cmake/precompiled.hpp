#pragma once

// Libraries that nearly every file includes. Nothing of the project belongs here: it would reach every
// target.

#include <fmt/format.h>

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <algorithm>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

// Naming the common types here instantiates them once, rather than in every file.
static_assert(sizeof(Eigen::Vector2d) + sizeof(Eigen::Vector3d) + sizeof(Eigen::Matrix3d) +
                  sizeof(Eigen::Quaterniond) + sizeof(Eigen::Matrix<double, 6, 6>) +
                  sizeof(Eigen::Matrix<double, 6, 1>) >
              0);
