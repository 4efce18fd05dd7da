#include "scene_view.hpp"

#include <fmt/format.h>

#include <utility>

#include "geometry/rotation.hpp"
#include "sim/plants/stand_ins.hpp"
#include "style.hpp"

namespace plumbline {
namespace {

constexpr double kOverhead = Camera::kOverhead;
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
  framed_ = false;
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

void SceneView::frame_paths() {
  if (!follows_ || !is_free_body(scenario_->setup().robot())) return;
  Eigen::AlignedBox3d box;
  for (const SharedLayer& layer : scene_->layers) {
    if (layer->kind != Layer::Kind::kPath) continue;
    const Pose world_from_layer = to_pose(layer->world_from_layer);
    for (const auto& point : layer->points)
      box.extend(world_from_layer * Vector3(point[0], point[1], point[2]));
  }
  if (box.isEmpty()) return;
  // The sphere around the box then just fits the view's shorter side.
  constexpr double kDistancePerDiagonal = 1.5;
  follows_ = false;
  camera_.target = box.center();
  camera_.distance = std::max(camera_.distance, kDistancePerDiagonal * box.diagonal().norm());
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

void SceneView::draw(Session& session, bool bare) {
  session_ = &session;
  take_snapshot(session);
  if (scene_ && !std::exchange(framed_, true)) frame_paths();
  // The controls come first, so that they get the pointer, but are drawn last.
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.ChannelsSplit(2);
  list.ChannelsSetCurrent(1);
  if (scene_) draw_legend(session, bare);
  if (!bare) draw_buttons();
  draw_status(session, bare);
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
