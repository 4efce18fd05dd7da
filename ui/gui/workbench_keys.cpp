// What the keys do, and the title that tells of it.

#include <fmt/format.h>

#include <GLFW/glfw3.h>

#include "engine/shipped.hpp"
#include "gui.hpp"
#include "workbench.hpp"

namespace plumbline {

void Workbench::open_neighbour(int direction) {
  const std::vector<std::string> names = kScenarios.names();
  const auto index = std::ranges::find(names, session_.scenario().source().name) - names.begin();
  session_.open(names[(index + direction + std::ssize(names)) % std::ssize(names)]);
}

void Workbench::run_trials(int count) {
  results_.trials = count;
  results_.start_or_cancel(session_);
  show_results_ = true;
  talk = false;
}

bool Workbench::press(int key, bool shift) {
  const int direction = key == GLFW_KEY_LEFT || key == GLFW_KEY_DOWN || key == GLFW_KEY_PAGE_UP ? -1 : 1;
  if (key != GLFW_KEY_LEFT_SHIFT && key != GLFW_KEY_LEFT_CONTROL && !recorder_.recording())
    session_.notice.clear();
  switch (key) {
    case GLFW_KEY_SPACE:
      session_.toggle_play();
      break;
    case GLFW_KEY_LEFT:
    case GLFW_KEY_RIGHT:
      if (shift)
        session_.seek(session_.time() + direction);
      else
        session_.step(direction);
      break;
    case GLFW_KEY_HOME:
      session_.seek(0);
      break;
    case GLFW_KEY_END:
      session_.seek(1e9);
      break;
    case GLFW_KEY_UP:
    case GLFW_KEY_DOWN:
      session_.speed = std::clamp(session_.speed * std::pow(2, direction), kSpeeds.least, kSpeeds.most);
      break;
    case GLFW_KEY_PAGE_UP:
    case GLFW_KEY_PAGE_DOWN:
      open_neighbour(direction);
      break;
    case GLFW_KEY_V:
      view_.toggle_from_above();
      break;
    case GLFW_KEY_F:
      view_.toggle_follow();
      break;
    case GLFW_KEY_M:
      run_trials(results_.trials);
      break;
    case GLFW_KEY_W:
      plots_.toggle_recent();
      break;
    case GLFW_KEY_R:
      plots_.reset_zoom();
      break;
    case GLFW_KEY_P:
      session_.toggle_pin();
      break;
    case GLFW_KEY_G:
      recorder_.toggle(session_);
      break;
    case GLFW_KEY_S:
      wants_picture_ = true;
      break;
    case GLFW_KEY_T:
      talk = !talk;
      break;
    default:
      break;
  }
  return key != GLFW_KEY_Q;
}

std::string Workbench::title() const {
  const bool waiting =
      session_.run().inspect([&](const LiveRun::State& state) { return state.is_short_of(session_.time()); });
  const std::string place = session_.playing()
                                ? fmt::format("playing at {:g}x", session_.speed)
                                : fmt::format("{} {:.2f} s", waiting ? "simulating to" : "paused at",
                                              std::min(session_.time(), session_.duration()));
  const std::string trials = results_.busy()       ? " - running trials"
                             : results_.done() > 0 ? fmt::format(" - {} trials", results_.done())
                                                   : "";
  return fmt::format("Plumbline - {} - {}{}{}{}{}", session_.scenario().source().name, place, trials,
                     session_.has_pin() ? " - pinned" : "", recorder_.recording() ? " - recording" : "",
                     session_.error.empty() && session_.failure.empty() ? "" : " - error");
}

}  // namespace plumbline
