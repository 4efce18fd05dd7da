#pragma once

#include <gmock/gmock.h>

#include "geometry/rotation.hpp"
#include "plumbline/error.hpp"
#include "workspace.hpp"

namespace plumbline {

using testing::AllOf;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::SizeIs;

// NOLINTNEXTLINE(performance-unnecessary-value-param): the macro takes its arguments by value.
MATCHER_P3(IsNearPose, expected, metres, radians, "") {
  const double distance = (arg.translation - expected.translation).norm();
  const double angle = rotation_angle(arg.rotation.conjugate() * expected.rotation);
  *result_listener << "is " << distance << " m and " << angle << " rad off";
  return distance <= metres && angle <= radians;
}

/// The message of the InputError that a call throws.
template <typename Call>
std::string input_error(Call call) {
  try {
    call();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

/// Whether a command ended with this status and said all these things on standard error.
inline testing::AssertionResult ends_with(const ShellResult& result, int status,
                                          std::initializer_list<std::string> words = {}) {
  const bool said = std::ranges::all_of(
      words, [&](const std::string& word) { return result.err.find(word) != std::string::npos; });
  if (result.status == status && said) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "status " << result.status << ", and it said: " << result.err;
}

}  // namespace plumbline

#define REQUIRE_DATASETS() \
  if (dataset("").empty()) GTEST_SKIP() << "PLUMBLINE_DATASETS is not set"
