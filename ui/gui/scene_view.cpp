#include "scene_view.hpp"

#include <fmt/format.h>

#include <utility>

#include "geometry/rotation.hpp"
#include "report/run_report.hpp"
#include "sim/plants/stand_ins.hpp"
#include "style.hpp"

namespace plumbline {
namespace {

constexpr double kOverhead = kPi / 2 - 1e-3;
/// The robot then takes half the view's height, which leaves room for its trail and the labels.
constexpr double kDistancePerSize = 2.7;

/// Lets OpenGL draw at this point of ImGui's list.
template <void (SceneView::*Draw)()>
void insert_opengl(SceneView& view) {
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddCallback(
      [](const ImDrawList*, const ImDrawCmd* command) {
        (static_cast<SceneView*>(command->UserCallbackData)->*Draw)();
      },
      &view);
  list.AddCallback(ImDrawCallback_ResetRenderState,
                   nullptr);  // NOLINT(performance-no-int-to-ptr): ImGui's sentinel.
}

}  // namespace

void SceneView::reset_camera() {
  camera_ = {};
  follows_ = stage_.radius == 0;
  if (follows_) {
    camera_.distance = kDistancePerSize * robot_size_;
    return;
  }
  camera_.target = {stage_.centre.x(), stage_.centre.y(), 0};
  camera_.distance = 3.6 * stage_.radius;
  camera_.azimuth = -kPi / 2;
  camera_.elevation = kOverhead;
}

void SceneView::toggle_follow() {
  follows_ = !follows_;
  if (follows_) camera_.distance = std::min(camera_.distance, 9.0);
}

void SceneView::toggle_from_above() {
  const bool above = camera_.elevation < kOverhead;
  camera_.elevation = above ? kOverhead : Camera{}.elevation;
  camera_.azimuth = above ? -kPi / 2 : Camera{}.azimuth;
}

void SceneView::load_robot() {
  // m. A smaller robot is hidden by the axes that are drawn on it.
  constexpr double kLeastSize = 0.5;
  const RobotModel& robot = scenario_->setup().robot();
  const std::vector<LinkFigure> figure = robot_figure(robot);
  renderer_.set_robot(figure);
  // m. A free body is seen with the nearer part of its path.
  constexpr double kFreeSize = 0.8;
  const double size =
      std::max(is_free_body(robot) ? kFreeSize : kLeastSize, extent_of(robot, figure).sizes().maxCoeff());
  if (follows_ && robot_size_ > 0) camera_.distance *= size / robot_size_;
  robot_size_ = size;
}

void SceneView::take_snapshot(const Session& session) {
  constexpr double kTrailSeconds = 3;
  const auto previous = std::exchange(scenario_, session.run().scenario());
  if (scenario_ != previous) load_robot();
  stage_ = scenario_->setup().stage();
  if (std::exchange(generation_, session.generation()) != session.generation()) {
    handle_.reset();
    reset_camera();
  }
  scene_.reset();
  trails_.clear();
  session.run().inspect([&](const LiveRun::State& state) {
    const auto& snapshots = state.history.snapshots();
    if (snapshots.empty()) return;
    const size_t now = state.history.index_at(session.time());
    scene_ = snapshots[now].scene;
    for (const Mark& mark : scene_->marks) {
      if (mark.kind != Mark::Kind::kFootprint) continue;
      Trail& trail = trails_.emplace_back(Trail{mark.label, mark.color});
      for (size_t i = state.history.index_at(snapshots[now].time - kTrailSeconds); i <= now; ++i) {
        const auto earlier = std::ranges::find(snapshots[i].scene.marks, mark.label, &Mark::label);
        if (earlier != snapshots[i].scene.marks.end())
          trail.points.emplace_back(earlier->pose.translation.x(), earlier->pose.translation.y(), 0);
      }
    }
  });
}

void SceneView::point_handle(Session& session) {
  const Handle& handle = stage_.handles[*handle_];
  const auto pointed = camera_.floor_under(ImGui::GetIO().MousePos);
  if (ImGui::IsItemClicked()) pressed_at_ = pointed;
  if (!pressed_at_) return;
  const Vector2 drag = pointed.value_or(*pressed_at_) - *pressed_at_;
  const PlanarPose pose{pressed_at_->x(), pressed_at_->y(), std::atan2(drag.y(), drag.x())};
  if (scene_) scene_->marks.push_back({"", Mark::Kind::kPin, to_pose(pose), Color::kVermilion});
  if (ImGui::IsMouseDown(ImGuiMouseButton_Left)) return;
  const std::string heading =
      handle.has_heading ? fmt::format(", {:.3f}", wrap_angle(pose.yaw - handle.origin.yaw)) : "";
  session.change(handle.key, fmt::format("[{:.3f}, {:.3f}{}]", pose.x - handle.origin.x,
                                         pose.y - handle.origin.y, heading));
  session.seek(0);
  session.toggle_play();
  pressed_at_.reset();
  handle_.reset();
}

void SceneView::steer(Session& session) {
  const ImGuiIO& io = ImGui::GetIO();
  if (ImGui::IsItemHovered())
    camera_.distance = std::clamp(camera_.distance * std::pow(0.87, io.MouseWheel), 0.2, 1000.0);
  if (ImGui::IsItemActive() && (io.MouseDelta.x != 0 || io.MouseDelta.y != 0)) {
    if (!ImGui::IsMouseDown(ImGuiMouseButton_Left) || io.KeyShift) {
      camera_.target += camera_.pan_for(io.MouseDelta);
      follows_ = false;
    } else if (!handle_) {
      camera_.azimuth -= io.MouseDelta.x / em(10);
      camera_.elevation = std::clamp(camera_.elevation + io.MouseDelta.y / em(10), 0.02, kOverhead);
    }
  }
  if (follows_ && scene_ && is_free_body(scenario_->setup().robot())) {
    camera_.target = scenario_->setup().robot().foot_from_head(scene_->joints).translation;
  } else if (follows_ && scene_) {
    camera_.target << scene_->world_from_foot.translation.head<2>(),
        0.38 * scene_->world_from_device.translation.z();
  }
  camera_.aim(ImGui::GetWindowPos(), ImGui::GetWindowSize());
  if (handle_ && *handle_ < stage_.handles.size()) point_handle(session);
}

void SceneView::draw_floor_images() {
  renderer_.forget_unused();
  renderer_.begin(camera_);
  for (const SharedLayer& layer : scene_->layers) {
    if (layer->kind == Layer::Kind::kImage && shows(layer->name)) renderer_.draw_layer(layer);
  }
}

void SceneView::draw_solids() {
  renderer_.begin(camera_);
  const RobotModel& robot = scenario_->setup().robot();
  const std::vector<Pose> foot_from_link = robot.foot_from_links(scene_->joints);
  for (size_t i = 0; i < robot.links.size(); ++i)
    renderer_.draw_link(i, scene_->world_from_foot * foot_from_link[i]);
  renderer_.draw_shape({Shape::Kind::kBox, {0.04, 0.11, 0.035}, {}, {0.95F, 0.45F, 0.1F}},
                       scene_->world_from_device);
  // From above, walls would only hide the plan.
  for (const SharedLayer& layer : scene_->layers) {
    if (layer->kind == Layer::Kind::kBlocks && shows(layer->name) && camera_.elevation < kOverhead)
      renderer_.draw_layer(layer);
  }
}

void SceneView::draw_legend() {
  std::vector<std::pair<std::string, Color>> entries;
  for (const SharedLayer& layer : scene_->layers) entries.emplace_back(layer->name, layer->color);
  for (const Mark& mark : scene_->marks) {
    if (mark.kind == Mark::Kind::kFootprint || mark.kind == Mark::Kind::kSpot)
      entries.emplace_back(mark.label, mark.color);
  }
  ImGui::SetCursorPos({em(0.5), em(0.5)});
  for (size_t i = 0; i < entries.size(); ++i) {
    const auto& [name, color] = entries[i];
    if (std::ranges::find(entries, name, &std::pair<std::string, Color>::first) != entries.begin() + i)
      continue;
    const ImVec2 size = ImGui::CalcTextSize(name.c_str()) + ImVec2(em(1.5), em(0.2));
    if (i > 0) ImGui::SameLine();
    if (ImGui::GetCursorPosX() + size.x > ImGui::GetWindowWidth() - em(0.5)) {
      ImGui::NewLine();
      ImGui::SetCursorPosX(em(0.5));
    }
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    if (ImGui::InvisibleButton(name.c_str(), size) && hidden_.erase(name) == 0) hidden_.insert(name);
    hint("Click to hide or show");
    const float opacity = shows(name) ? 1 : 0.3;
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddRectFilled(corner, corner + size, IM_COL32(255, 255, 255, 215), em(0.2));
    list.AddCircleFilled(corner + ImVec2(em(0.6), size.y / 2), em(0.33), ink(color, opacity));
    list.AddText(corner + ImVec2(em(1.2), em(0.1)), ink(Color::kBlack, opacity), name.c_str());
  }
}

void SceneView::draw_status(const Session& session) {
  std::string text = scene_ ? scene_->status : "";
  session.run().inspect([&](const LiveRun::State& state) {
    if (state.outcome && state.outcome->metrics.empty())
      text = "The trial failed: " + state.outcome->failure;
    else if (state.is_short_of(session.time()))
      text = fmt::format("Simulating: {:.0f} s so far", state.history.end());
  });
  if (handle_)
    text = stage_.handles[*handle_].has_heading ? "Press on the floor, and drag the way it faces."
                                                : "Click on the floor.";
  for (const KeyWarning& warning : session.scenario().schema().warnings())
    text += (text.empty() ? "Warning: " : "\nWarning: ") + warning.text;
  if (text.empty()) return;
  const float width = ImGui::GetWindowWidth() - em(1.6);
  const ImVec2 size = ImGui::CalcTextSize(text.c_str(), nullptr, false, width);
  const ImVec2 corner = ImGui::GetWindowPos() + ImVec2(em(0.8), ImGui::GetWindowHeight() - em(2.7) - size.y);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(corner - ImVec2(em(0.3), em(0.15)), corner + size + ImVec2(em(0.3), em(0.15)),
                     IM_COL32(255, 255, 255, 215), em(0.2));
  list.AddText(nullptr, 0, corner, ink(Color::kBlack), text.c_str(), nullptr, width);
}

void SceneView::draw_buttons() {
  ImGui::SetCursorPos({em(0.5), ImGui::GetWindowHeight() - em(2.1)});
  ImGui::PushStyleColor(ImGuiCol_Button, IM_COL32(190, 215, 248, 255));
  if (ImGui::Button(camera_.elevation < kOverhead ? "From above" : "From the side")) toggle_from_above();
  ImGui::SameLine();
  if (ImGui::Button(follows_ ? "Stay" : "Follow")) toggle_follow();
  for (size_t i = 0; i < stage_.handles.size(); ++i) {
    ImGui::SameLine();
    if (ImGui::Button((handle_ == i ? "Cancel" : stage_.handles[i].label).c_str()))
      handle_ = handle_ == i ? std::nullopt : std::optional(i);
  }
  ImGui::PopStyleColor();
}

void SceneView::draw(Session& session) {
  take_snapshot(session);
  // The controls come first, so that they get the pointer, but are drawn last.
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.ChannelsSplit(2);
  list.ChannelsSetCurrent(1);
  if (scene_) draw_legend();
  draw_buttons();
  draw_status(session);
  list.ChannelsSetCurrent(0);
  ImGui::SetCursorPos({0, 0});
  ImGui::InvisibleButton("view", ImGui::GetWindowSize(),
                         ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight |
                             ImGuiButtonFlags_MouseButtonMiddle);
  steer(session);
  if (scene_) {
    Overlay overlay(camera_, list);
    overlay.floor_grid();
    insert_opengl<&SceneView::draw_floor_images>(*this);
    for (const SharedLayer& layer : scene_->layers) {
      if (layer->kind != Layer::Kind::kBlocks && shows(layer->name)) overlay.layer(*layer);
    }
    for (const Trail& trail : trails_) {
      if (shows(trail.label)) overlay.path(trail.points, ink(trail.color, 0.75), em(0.1));
    }
    for (const Mark& mark : scene_->marks) {
      if (mark.kind == Mark::Kind::kFootprint && shows(mark.label)) overlay.mark(mark);
    }
    insert_opengl<&SceneView::draw_solids>(*this);
    if (camera_.distance < 8) {
      overlay.mark({is_free_body(scenario_->setup().robot()) ? "world" : "foot", Mark::Kind::kAxes,
                    scene_->world_from_foot});
      overlay.mark({"head", Mark::Kind::kAxes,
                    scene_->world_from_foot * scenario_->setup().robot().foot_from_head(scene_->joints)},
                   Overlay::Side::kLeft);
      overlay.mark({"device (true mount)", Mark::Kind::kAxes, scene_->world_from_device});
    }
    for (const Mark& mark : scene_->marks) {
      if (mark.kind == Mark::Kind::kAxes ? camera_.distance < 8
                                         : mark.kind != Mark::Kind::kFootprint && shows(mark.label))
        overlay.mark(mark);
    }
  }
  list.ChannelsMerge();
}

}  // namespace plumbline
