#include "recorder.hpp"

#include "plumbline/error.hpp"

namespace plumbline {

void Recorder::toggle(Session& session) {
  recording_ = !recording_;
  if (recording_ && !session.playing()) session.toggle_play();
  if (recording_) session.notice = "Recording. G or a pause ends it.";
  if (recording_) return;
  session.notice = "Nothing was recorded.";
  try {
    if (animation_) session.save("", ".gif", animation_->finish());
  } catch (const InputError& problem) {
    session.failure = problem.what();
  }
  animation_.reset();
}

void Recorder::take(const Picture& frame, Session& session) {
  try {
    if (!animation_) animation_.emplace(frame);
    if (!animation_->takes(frame)) {
      toggle(session);
      session.notice += " - it ended at its greatest length, or as its size changed.";
      return;
    }
    animation_->add(frame);
  } catch (const InputError& problem) {
    session.failure = problem.what();
    animation_.reset();
    toggle(session);
    return;
  }
  if (session.playing())
    session.advance(Animation::kFramePeriod);
  else
    toggle(session);
}

}  // namespace plumbline
