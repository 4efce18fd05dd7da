#include "urdf_reader.hpp"

#include <console_bridge/console.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tinyxml2.h>
#include <urdf_parser/urdf_parser.h>

#include <map>
#include <mutex>

#include "geometry/rotation.hpp"
#include "mesh_loader.hpp"
#include "plumbline/files.hpp"
#include "robot_parts.hpp"
#include "urdf_xml.hpp"

namespace plumbline {
namespace {

/// Collects what urdfdom would print, since it reports errors in no other way.
class ErrorCapture : public console_bridge::OutputHandler {
 public:
  ErrorCapture() { console_bridge::useOutputHandler(this); }
  ~ErrorCapture() override { console_bridge::restorePreviousOutputHandler(); }
  void log(const std::string& message, console_bridge::LogLevel level, const char* /*file*/,
           int /*line*/) override {
    if (level >= console_bridge::CONSOLE_BRIDGE_LOG_ERROR && errors.size() < 500) errors += message + " ";
  }
  std::string errors;
};

Vector3 to_vector(const urdf::Vector3& vector) { return {vector.x, vector.y, vector.z}; }

Pose from_urdf(const urdf::Pose& pose) {
  return {Quaternion(pose.rotation.w, pose.rotation.x, pose.rotation.y, pose.rotation.z),
          to_vector(pose.position)};
}

/// Nothing for a mesh.
std::optional<Shape> to_shape(const urdf::Geometry* geometry, const urdf::Pose& origin) {
  if (const auto* box = dynamic_cast<const urdf::Box*>(geometry)) {
    return Shape{Shape::Kind::kBox, to_vector(box->dim), from_urdf(origin)};
  }
  if (const auto* sphere = dynamic_cast<const urdf::Sphere*>(geometry)) {
    return Shape{Shape::Kind::kSphere, Vector3::Constant(2 * sphere->radius), from_urdf(origin)};
  }
  if (const auto* tube = dynamic_cast<const urdf::Cylinder*>(geometry)) {
    return Shape{
        Shape::Kind::kCylinder, {2 * tube->radius, 2 * tube->radius, tube->length}, from_urdf(origin)};
  }
  return std::nullopt;
}

Joint to_joint(const urdf::Joint& source) {
  Joint joint{source.name, Joint::Kind::kFixed, from_urdf(source.parent_to_joint_origin_transform)};
  if (source.type == urdf::Joint::REVOLUTE) joint.kind = Joint::Kind::kRevolute;
  if (source.type == urdf::Joint::CONTINUOUS) joint.kind = Joint::Kind::kContinuous;
  if (source.type == urdf::Joint::PRISMATIC) joint.kind = Joint::Kind::kPrismatic;
  if (joint.kind == Joint::Kind::kFixed) return joint;
  joint.axis = to_vector(source.axis).normalized();
  const bool bounded = joint.kind != Joint::Kind::kContinuous;
  joint.lower = bounded ? source.limits->lower : -kPi;
  joint.upper = bounded ? source.limits->upper : kPi;
  joint.max_speed = source.limits && source.limits->velocity > 0 ? source.limits->velocity : kUnstatedSpeed;
  joint.max_effort = source.limits && source.limits->effort > 0 ? source.limits->effort : kUnstatedEffort;
  return joint;
}

void add_links(const urdf::Link& source, int parent, std::vector<Link>& links,
               std::vector<MeshReference>& meshes) {
  const int index = static_cast<int>(links.size());
  Link link{source.name, parent, source.parent_joint ? to_joint(*source.parent_joint) : Joint{}};
  if (const auto& inertial = source.inertial) {
    const Pose link_from_mass = from_urdf(inertial->origin);
    const Matrix3 axes = link_from_mass.rotation.toRotationMatrix();
    link.mass = inertial->mass;
    link.centre_of_mass = link_from_mass.translation;
    link.inertia << inertial->ixx, inertial->ixy, inertial->ixz, inertial->ixy, inertial->iyy, inertial->iyz,
        inertial->ixz, inertial->iyz, inertial->izz;
    link.inertia = axes * link.inertia * axes.transpose();
  }
  for (const auto& collision : source.collision_array) {
    if (const auto shape = to_shape(collision->geometry.get(), collision->origin))
      link.collisions.push_back(*shape);
    if (const auto* mesh = dynamic_cast<const urdf::Mesh*>(collision->geometry.get()))
      meshes.push_back({index, mesh->filename, to_vector(mesh->scale), from_urdf(collision->origin), true});
  }
  for (const auto& visual : source.visual_array) {
    std::optional<std::array<float, 3>> color;
    if (const auto& material = visual->material)
      color = {material->color.r, material->color.g, material->color.b};
    if (const auto* mesh = dynamic_cast<const urdf::Mesh*>(visual->geometry.get()))
      meshes.push_back(
          {index, mesh->filename, to_vector(mesh->scale), from_urdf(visual->origin), false, color});
    auto shape = to_shape(visual->geometry.get(), visual->origin);
    if (!shape) continue;
    shape->color = color.value_or(shape->color);
    link.visuals.push_back(*shape);
  }
  links.push_back(std::move(link));
  for (const auto& child : source.child_links) add_links(*child, index, links, meshes);
}

urdf::ModelInterfaceSharedPtr parse_model(const Text& text, const tinyxml2::XMLDocument& document,
                                          const std::map<std::string, size_t>& lines) {
  // urdfdom's own XML parser sees only what the stricter one accepted.
  tinyxml2::XMLPrinter checked;
  document.FirstChildElement("robot")->Accept(&checked);
  static std::mutex capture_mutex;
  const std::lock_guard lock(capture_mutex);
  const ErrorCapture capture;
  auto model = urdf::parseURDF(checked.CStr());
  if (!model || !capture.errors.empty()) {
    const auto named = std::ranges::find_if(lines, [&](const auto& entry) {
      return capture.errors.find("[" + entry.first + "]") != std::string::npos ||
             capture.errors.find("'" + entry.first + "'") != std::string::npos;
    });
    text.fail(named == lines.end() ? 0 : named->second,
              "malformed URDF: " + capture.errors + "Mend that element.");
  }
  return model;
}

/// The file's links as they are, with their meshes.
RobotModel read_links(const Text& text, const tinyxml2::XMLDocument& document, UrdfNotes& notes) {
  auto lines = check_structure(text, document);
  const auto model = parse_model(text, document, lines);
  RobotModel robot{model->getName()};
  std::vector<MeshReference> meshes;
  add_links(*model->getRoot(), -1, robot.links, meshes);
  for (const Link& link : robot.links) {
    if (link.mass < 0)
      text.fail(lines[link.name], fmt::format("the link {} has a negative mass.", quote(link.name)));
    if (link.joint.lower > link.joint.upper || link.joint.axis.norm() < 0.5) {
      text.fail(lines[link.joint.name],
                fmt::format("the joint {} needs a non-zero axis, and a lower limit below the upper.",
                            quote(link.joint.name)));
    }
  }
  for (const auto& [name, joint] : model->joints_) {
    if (joint->type == urdf::Joint::PLANAR) notes.planar_joints.insert(name);
    if (joint->type == urdf::Joint::FLOATING) notes.floating_joints.insert(name);
    if (const auto& mimic = joint->mimic)
      notes.mimics.push_back({name, mimic->joint_name, mimic->multiplier, mimic->offset, lines[name]});
  }
  load_meshes(text.name, meshes, robot);
  return robot;
}

}  // namespace

RobotModel parse_robot(const Text& text, const RobotChoices& choices) {
  tinyxml2::XMLDocument document;
  parse_xml(text, document);
  const std::string expand = fmt::format("Expand it first: xacro {} > robot.urdf", shell_word(text.name));
  UrdfNotes notes{.mentions_sideways_drive = mentions_sideways_drive(document)};
  RobotModel robot;
  try {
    robot = read_links(text, document, notes);
  } catch (const InputError&) {
    if (!is_xacro(document)) throw;
    text.fail(0, "this is a xacro file, not yet a URDF. " + expand);
  }
  if (is_xacro(document))
    robot.warnings.push_back("This is a xacro file, read without its macros, so parts may be missing. " +
                             expand);
  find_robot_parts(text, notes, choices, robot);
  return robot;
}

RobotModel parse_urdf(const Text& text, const std::string& head_link) {
  return parse_robot(text, {.head_link = head_link});
}

RobotModel read_robot(const std::filesystem::path& path, const RobotChoices& choices) {
  return parse_robot(read_text(path, limits::kSettingsFileBytes), choices);
}

RobotModel read_urdf(const std::filesystem::path& path, const std::string& head_link) {
  return read_robot(path, {.head_link = head_link});
}

}  // namespace plumbline
