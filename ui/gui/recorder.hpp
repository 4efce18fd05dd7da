#pragma once

#include "animation.hpp"
#include "session.hpp"

namespace plumbline {

/// Records the playback at the animation's own pace, however slowly the frames are drawn.
class Recorder {
 public:
  /// Plays and records from the session's time, or else stops and saves.
  void toggle(Session& session);
  /// Takes a frame and moves the session on. It stops at a pause, or when no more frames fit.
  void take(const Picture& frame, Session& session);
  [[nodiscard]] bool recording() const { return recording_; }

 private:
  bool recording_ = false;
  std::optional<Animation> animation_;
};

}  // namespace plumbline
