#include "urdf_reader.hpp"

#include <console_bridge/console.h>
#include <fmt/format.h>
#include <tinyxml2.h>
#include <urdf_parser/urdf_parser.h>

#include <map>
#include <mutex>

#include "geometry/rotation.hpp"
#include "plumbline/files.hpp"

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

/// Checks the XML and the links' tree, which urdfdom does without line numbers or not at all, and gives the
/// line of each link and joint.
std::map<std::string, size_t> check_structure(const Text& text, tinyxml2::XMLDocument& document) {
  if (document.Parse(text.content.c_str()) != tinyxml2::XML_SUCCESS) {
    text.fail(document.ErrorLineNum(),
              fmt::format("malformed XML ({}). Check the tags and quotes here.", document.ErrorName()));
  }
  const tinyxml2::XMLElement* robot = document.FirstChildElement("robot");
  if (robot == nullptr)
    text.fail(0, "there is no <robot> element. Give a URDF file, with any xacro expanded.");
  std::map<std::string, size_t> lines;
  std::vector<std::string> links;
  for (const auto* link = robot->FirstChildElement("link"); link != nullptr;
       link = link->NextSiblingElement("link")) {
    if (const char* name = link->Attribute("name"))
      lines.emplace(links.emplace_back(name), link->GetLineNum());
    if (links.size() > limits::kLinks)
      text.fail(link->GetLineNum(), "the robot has more than the limit of 1000 links.");
  }
  std::map<std::string, std::string> parents;
  for (const auto* joint = robot->FirstChildElement("joint"); joint != nullptr;
       joint = joint->NextSiblingElement("joint")) {
    const auto end_of = [&](const char* role) {
      const auto* end = joint->FirstChildElement(role);
      std::string name = end != nullptr && end->Attribute("link") != nullptr ? end->Attribute("link") : "";
      if (std::ranges::find(links, name) != links.end()) return name;
      text.fail(joint->GetLineNum(),
                fmt::format("the joint's {} {} is not a link.{}", role, quote(name), suggest(name, links)));
    };
    const std::string child = end_of("child");
    std::string ancestor = end_of("parent");
    const bool adopted = parents.emplace(child, ancestor).second;
    while (adopted && ancestor != child && parents.contains(ancestor)) ancestor = parents[ancestor];
    if (!adopted || ancestor == child)
      text.fail(joint->GetLineNum(), "this joint closes a loop. The links must form a tree.");
    if (const char* name = joint->Attribute("name")) lines[name] = joint->GetLineNum();
  }
  return lines;
}

Vector3 to_vector(const urdf::Vector3& vector) { return {vector.x, vector.y, vector.z}; }

Pose from_urdf(const urdf::Pose& pose) {
  return {Quaternion(pose.rotation.w, pose.rotation.x, pose.rotation.y, pose.rotation.z),
          to_vector(pose.position)};
}

/// Meshes are not loaded, so they give no shape.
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
  // CAD exporters write zeros for limits that they do not know.
  joint.max_speed = source.limits && source.limits->velocity > 0 ? source.limits->velocity : 30;
  joint.max_effort = source.limits && source.limits->effort > 0 ? source.limits->effort : 100;
  return joint;
}

void add_links(const urdf::Link& source, int parent, std::vector<Link>& links) {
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
  }
  for (const auto& visual : source.visual_array) {
    auto shape = to_shape(visual->geometry.get(), visual->origin);
    if (!shape) continue;
    if (const auto& material = visual->material)
      shape->color = {material->color.r, material->color.g, material->color.b};
    link.visuals.push_back(*shape);
  }
  const int index = static_cast<int>(links.size());
  links.push_back(std::move(link));
  for (const auto& child : source.child_links) add_links(*child, index, links);
}

}  // namespace

RobotModel parse_urdf(const Text& text, const std::string& head_link) {
  tinyxml2::XMLDocument document;
  auto lines = check_structure(text, document);
  // urdfdom's own XML parser sees only what the stricter one accepted.
  tinyxml2::XMLPrinter checked;
  document.FirstChildElement("robot")->Accept(&checked);
  static std::mutex capture_mutex;
  const std::lock_guard lock(capture_mutex);
  const ErrorCapture capture;
  const auto model = urdf::parseURDF(checked.CStr());
  if (!model || !capture.errors.empty()) {
    const auto named = std::ranges::find_if(lines, [&](const auto& entry) {
      return capture.errors.find("[" + entry.first + "]") != std::string::npos ||
             capture.errors.find("'" + entry.first + "'") != std::string::npos;
    });
    text.fail(named == lines.end() ? 0 : named->second,
              "malformed URDF: " + capture.errors + "Mend that element.");
  }
  RobotModel robot{model->getName()};
  add_links(*model->getRoot(), -1, robot.links);
  for (const Link& link : robot.links) {
    if (link.mass < 0)
      text.fail(lines[link.name], fmt::format("the link {} has a negative mass.", quote(link.name)));
    if (link.joint.lower > link.joint.upper || link.joint.axis.norm() < 0.5) {
      text.fail(lines[link.joint.name],
                fmt::format("the joint {} needs a non-zero axis, and a lower limit below the upper.",
                            quote(link.joint.name)));
    }
  }
  find_robot_parts(text, head_link, robot);
  return robot;
}

RobotModel read_urdf(const std::filesystem::path& path, const std::string& head_link) {
  return parse_urdf(read_text(path, limits::kSettingsFileBytes), head_link);
}

}  // namespace plumbline
