#include "gui.hpp"

#include <fmt/format.h>

#include "sweep/result_json.hpp"
#include "window.hpp"
#include "workbench.hpp"

namespace plumbline {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

void wait_for_run(const Session& session) {
  while (session.run().busy()) std::this_thread::sleep_for(std::chrono::milliseconds(5));
}

void interact(Window& window, Session& session, Workbench& workbench) {
  // ImGui takes a few frames to settle after an input.
  constexpr int kSettlingFrames = 3;
  constexpr double kFramePeriod = 1.0 / 60;
  int frames_owed = kSettlingFrames;
  Clock::time_point last_frame = Clock::now();
  while (!window.closing()) {
    if (workbench.animated()) frames_owed = kSettlingFrames;
    const bool touched = window.wait(frames_owed > 0 ? kFramePeriod - seconds_since(last_frame) : 0.3);
    if (session.reload_if_edited() || touched) frames_owed = kSettlingFrames;
    if (frames_owed == 0) continue;
    --frames_owed;
    session.advance(std::min(seconds_since(std::exchange(last_frame, Clock::now())), 0.2));
    for (const auto& [key, shift] : window.take_keys()) {
      if (!workbench.press(key, shift)) return;
    }
    window.render([&] { workbench.draw(); });
    window.present();
    window.set_title(workbench.title());
  }
}

/// Plays on from the session's time, and then shows an empty window for comparison.
std::string time_frames(Window& window, Session& session, Workbench& workbench) {
  constexpr int kFrames = 120;
  const auto frames_per_second = [&](const std::function<void()>& draw) {
    Clock::time_point start;
    for (int frame = -5; frame < kFrames; ++frame) {
      if (frame == 0) start = Clock::now();
      window.wait(0);
      window.render(draw);
      window.present();
    }
    return kFrames / seconds_since(start);
  };
  Window::ignore_refresh_rate();
  wait_for_run(session);
  if (!session.playing()) session.toggle_play();
  const double playing = frames_per_second([&] {
    session.advance(1.0 / 30);
    workbench.draw();
  });
  return fmt::format(
      "{{\"format\": {}, \"frames_per_second\": {:.1f}, \"empty_frames_per_second\": {:.1f}}}\n", kFormat,
      playing, frames_per_second([] {}));
}

}  // namespace

GuiResult run_gui(const GuiOptions& options) {
  Window window(options.width, options.height, static_cast<float>(options.scale));
  const bool still = !options.screenshot.empty();
  Session session(options.scenario, options.settings, options.trial,
                  still ? options.at.value_or(0) : INFINITY);
  Workbench workbench(session);
  if (options.at || still) session.seek(options.at.value_or(0));
  if (options.benchmark) return {time_frames(window, session, workbench), session.error};
  if (still) {
    wait_for_run(session);
    session.advance(0);
    for (int frame = 0; frame < 3; ++frame) window.render([&] { workbench.draw(); });
    write_file(options.screenshot, window.png());
  } else {
    interact(window, session, workbench);
  }
  const Outcome outcome =
      session.run().inspect([](const LiveRun::State& state) { return state.outcome.value_or(Outcome{}); });
  return {run_json(session.scenario(), session.trial(), outcome), still ? session.error : ""};
}

}  // namespace plumbline
