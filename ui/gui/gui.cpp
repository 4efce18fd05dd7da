#include "gui.hpp"

#include <fmt/format.h>

#include "plumbline/error.hpp"
#include "sweep/result_json.hpp"
#include "window.hpp"
#include "workbench.hpp"

namespace plumbline {
namespace {

using Clock = std::chrono::steady_clock;

/// ImGui takes this many frames to settle after an input.
constexpr int kSettlingFrames = 3;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

void wait_while(const std::function<bool()>& busy) {
  while (busy()) std::this_thread::sleep_for(std::chrono::milliseconds(5));
}

void wait_for_run(const Session& session) {
  wait_while([&] { return session.busy(); });
}

/// Says whether to go on.
bool show_frame(Window& window, Session& session, Workbench& workbench, double seconds) {
  Recorder& recorder = workbench.recorder();
  session.advance(recorder.recording() ? 0 : seconds);
  for (const auto& [key, shift] : window.take_keys()) {
    if (!workbench.press(key, shift)) return false;
  }
  const bool records = recorder.recording() && session.has_reached_its_time();
  window.render([&] { workbench.draw(); });
  if (workbench.wants_picture()) session.save("", ".png", window.picture().png());
  if (records && recorder.recording()) recorder.take(window.picture(workbench.stage()), session);
  window.present();
  window.set_title(workbench.title());
  return true;
}

void interact(Window& window, Session& session, Workbench& workbench) {
  int frames_owed = kSettlingFrames;
  Clock::time_point last_frame = Clock::now();
  while (!window.closing()) {
    if (workbench.animated()) frames_owed = kSettlingFrames;
    const double period = workbench.recorder().recording() ? Animation::kFramePeriod : 1.0 / 60;
    const bool touched = window.wait(frames_owed > 0 ? period - seconds_since(last_frame) : 0.3);
    if (session.reload_if_edited() || touched) frames_owed = kSettlingFrames;
    if (frames_owed == 0) continue;
    --frames_owed;
    const double seconds = std::min(seconds_since(std::exchange(last_frame, Clock::now())), 0.2);
    if (!show_frame(window, session, workbench, seconds)) break;
  }
  if (workbench.recorder().recording()) workbench.recorder().toggle(session);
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

void settle(Window& window, Session& session, Workbench& workbench) {
  Window::ignore_pointer();
  wait_while([&] { return workbench.animated(); });
  session.advance(0);
  for (int frame = 0; frame < kSettlingFrames; ++frame) window.render([&] { workbench.draw(); });
}

/// The whole stretch is simulated first, so that the plots' axes stand still.
std::string record(Window& window, Session& session, Workbench& workbench, const GuiOptions& options) {
  session.seek(options.until.value_or(INFINITY));
  wait_for_run(session);
  session.advance(0);
  const double start = options.at.value_or(0);
  const double end = session.time();
  const double step = options.speed * Animation::kFramePeriod;
  if (start >= end)
    throw InputError(
        fmt::format("The run ends at {:g} s, which leaves nothing to record from {:g} s.", end, start));
  const double frames = std::floor((end - start) / step + 1e-6) + 1;
  if (frames > Animation::kMostFrames) {
    throw InputError(fmt::format(
        "--record: {:g} s at this speed take {:g} frames, and {} is the most. Raise --speed, or choose a "
        "part with --at and --until.",
        end - start, frames, Animation::kMostFrames));
  }
  workbench.bare = true;
  session.seek(start);
  settle(window, session, workbench);
  Animation animation(window.picture(workbench.stage()));
  for (int frame = 0; frame < frames; ++frame) {
    session.seek(start + frame * step);
    window.render([&] { workbench.draw(); });
    const Picture picture = window.picture(workbench.stage());
    if (!animation.takes(picture))
      throw InputError("--record: the window changed its size. Leave it alone, or use xvfb-run.");
    animation.add(picture);
  }
  return animation.finish();
}

/// Reads the names from the run, which must therefore have begun.
void hide(Session& session, const std::vector<std::string>& names) {
  if (names.empty() || !session.error.empty()) return;
  wait_for_run(session);
  const std::vector<std::string> known = session.legend_names();
  for (const std::string& name : names) {
    if (std::ranges::count(known, name) == 0)
      throw InputError(fmt::format("--hide: no legend has {}.{}", quote(name), suggest(name, known)));
    if (!session.hides(name)) session.toggle_hidden(name);
  }
}

}  // namespace

GuiResult run_gui(const GuiOptions& options) {
  Window window(options.width, options.height, static_cast<float>(options.scale));
  const bool still = !options.screenshot.empty();
  const bool records = !options.record.empty();
  Session session(options.scenario, options.settings, options.trial,
                  still ? options.at.value_or(0) : options.until.value_or(INFINITY));
  if (records && !session.error.empty()) throw InputError(session.error);
  if (!options.pin.empty() && session.error.empty()) session.pin_variant(options.pin);
  session.speed = options.speed;
  Workbench workbench(session);
  workbench.talk = options.talk || records;
  if (options.at || still) session.seek(options.at.value_or(0));
  hide(session, options.hide);
  if (options.trials) workbench.run_trials(static_cast<int>(*options.trials));
  if (options.benchmark) return {time_frames(window, session, workbench), session.error};
  if (records) {
    write_file(options.record, record(window, session, workbench, options));
  } else if (still) {
    settle(window, session, workbench);
    write_file(options.screenshot, window.picture().png());
  } else {
    interact(window, session, workbench);
  }
  // A user's estimator that hangs holds up the exit, but must not leave a dead window on the screen.
  window.hide();
  const Outcome outcome =
      session.run().inspect([](const LiveRun::State& state) { return state.outcome.value_or(Outcome{}); });
  return {run_json(session.scenario(), session.trial(), outcome), still ? session.error : ""};
}

}  // namespace plumbline
