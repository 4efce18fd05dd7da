#pragma once

#include "io/text/key_file.hpp"

namespace plumbline {

/// The `base.*` keys in NAME.limits.yaml beside NAME.urdf, for what a URDF cannot say; nothing without that
/// file.
std::optional<KeyFile> read_limits_beside(std::filesystem::path urdf);

}  // namespace plumbline
