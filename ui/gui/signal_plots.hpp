#pragma once

#include "session.hpp"

namespace plumbline {

/// A column of plots against time, each showing a panel of the experiment's signals that the user picks.
class SignalPlots {
 public:
  void draw(const Session& session);

 private:
  std::array<size_t, 3> shown_{0, 1, 2};
};

}  // namespace plumbline
