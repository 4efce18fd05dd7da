#include <fmt/format.h>
#include <sys/stat.h>

#include <cstdlib>

#include "geometry/outline.hpp"
#include "io/robots/mesh_limits.hpp"
#include "io/robots/mesh_loader.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

// One tetrahedron, with its corners at the origin and 1, 2 and 3 along the axes.
const std::string kObj = "v 0 0 0\nv 1 0 0\nv 0 2 0\nv 0 0 3\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";

std::string stl() {
  const std::array<const char*, 4> corners{"0 0 0", "1 0 0", "0 2 0", "0 0 3"};
  std::string text = "solid t\n";
  for (const auto& [a, b, c] : {std::array{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}})
    text +=
        fmt::format("facet normal 0 0 0\nouter loop\nvertex {}\nvertex {}\nvertex {}\nendloop\nendfacet\n",
                    corners[a], corners[b], corners[c]);
  return text + "endsolid t\n";
}

/// In centimetres.
std::string collada(const std::string& node = "<instance_geometry url='#g'/>") {
  return R"(<?xml version="1.0"?><COLLADA version="1.4.1">
<asset><unit meter="0.01"/><up_axis>Z_UP</up_axis></asset>
<library_geometries><geometry id="g"><mesh><source id="p">
<float_array id="a" count="12">0 0 0 100 0 0 0 200 0 0 0 300</float_array>
<technique_common><accessor source="#a" count="4" stride="3">
<param name="X" type="float"/><param name="Y" type="float"/><param name="Z" type="float"/>
</accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="4"><input semantic="VERTEX" source="#v" offset="0"/><p>0 2 1 0 1 3 0 3 2 1 2 3</p></triangles>
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="s"><node id="n">)" +
         node + R"(</node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene></COLLADA>)";
}

RobotModel load(const std::filesystem::path& urdf, const std::vector<MeshReference>& references) {
  RobotModel robot{.links = {{.name = "base"}, {.name = "arm", .parent = 0}}};
  load_meshes(urdf, references, robot);
  return robot;
}

Eigen::AlignedBox3d box_of(const Link& link) {
  Eigen::AlignedBox3d box;
  for (const Vector3& corner : link.collision_hulls.at(0)) box.extend(corner);
  return box;
}

TEST(Meshes, EveryFormatGivesTheSameBodyInMetresWithZUp) {
  const Workspace here;
  for (const auto& [name, text] : {std::pair("t.obj", kObj), {"t.STL", stl()}, {"t.dae", collada()}}) {
    here.write(name, text);
    const RobotModel robot = load(here.path("r.urdf"), {{.uri = name, .color = {{1, 0, 0}}}});
    ASSERT_THAT(robot.warnings, IsEmpty());
    EXPECT_THAT(robot.links[0].collision_hulls.at(0), SizeIs(4)) << name;
    EXPECT_LT((box_of(robot.links[0]).max() - Vector3(1, 2, 3)).norm(), 1e-6) << name;
    EXPECT_THAT(robot.links[0].visual_meshes.at(0)->color, testing::ElementsAre(1, 0, 0)) << name;
  }
}

TEST(Meshes, AMirroredMeshIsScaledBeforeItIsPlacedAndStillFacesOutwards) {
  const Workspace here;
  here.write("t.obj", kObj);
  const Link link =
      load(here.path("r.urdf"), {{0, "t.obj", {2, -1, 0.5}, to_pose({1, 0, kPi / 2})}}).links[0];
  EXPECT_LT((box_of(link).min() - Vector3(1, 0, 0)).norm(), 1e-6);
  EXPECT_LT((box_of(link).max() - Vector3(3, 2, 1.5)).norm(), 1e-6);
  const Mesh& mesh = *link.visual_meshes.at(0);
  double volume = 0;
  for (const auto& [a, b, c] : mesh.triangles)
    volume += mesh.vertices[a].dot(mesh.vertices[b].cross(mesh.vertices[c])) / 6;
  EXPECT_NEAR(volume, 1, 1e-5);
}

TEST(Meshes, AreFoundByEveryKindOfAddress) {
  const Workspace here;
  for (const std::string package : {"src/own", "src/other", "ros/far", "prefix/share/installed"}) {
    std::filesystem::create_directories(here.path(package));
    here.write(package + "/" + package.substr(package.rfind('/') + 1) + ".obj", kObj);
  }
  setenv("ROS_PACKAGE_PATH", (":" + here.path("ros").string()).c_str(), 1);
  setenv("AMENT_PREFIX_PATH", here.path("prefix").c_str(), 1);
  for (const std::string& uri : std::vector<std::string>{
           "package://own/own.obj", "package://renamed/own.obj", "package://other/other.obj",
           "package://far/far.obj", "package://installed/installed.obj", "../other/other.obj",
           "file://$(find other)/other.obj", "file://" + here.path("ros/far/far.obj").string()})
    EXPECT_THAT(load(here.path("src/own/r.urdf"), {{.uri = uri}}).links[0].visual_meshes, SizeIs(1)) << uri;
  unsetenv("ROS_PACKAGE_PATH");
  unsetenv("AMENT_PREFIX_PATH");
}

TEST(Meshes, AreSharedUntilTheirFileChanges) {
  const Workspace here;
  const auto mesh = [&] {
    return load(here.path("r.urdf"), {{.uri = "t.obj"}}).links[0].visual_meshes.at(0);
  };
  here.write("t.obj", kObj);
  const auto first = mesh();
  EXPECT_EQ(mesh(), first);
  here.write("t.obj", kObj + "v 1 1 1\nf 1 2 5\n");
  EXPECT_THAT(mesh()->triangles, SizeIs(5));
}

TEST(Meshes, ABadOneIsPassedOverWithItsReason) {
  const Workspace here;
  here.write("empty.stl", "");
  here.write("cut.dae", collada().substr(0, 400));
  here.write("cycle.dae", collada("<instance_node url='#n'/>"));
  here.write("index.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n");
  here.write("count.stl", std::string(80, ' ') + std::string(54, '\xFF'));
  here.write("millimetres.obj", kObj + "v 300 0 0\nf 1 3 5\n");
  here.write("t.ply", "ply");
  here.write("large.stl", "");
  std::filesystem::resize_file(here.path("large.stl"), limits::kMeshFileBytes + 1);
  ASSERT_EQ(mkfifo(here.path("pipe.stl").c_str(), 0600), 0);
  for (const auto& [name, reason] : {std::pair("empty.stl", "damaged"),
                                     {"cut.dae", "damaged"},
                                     {"cycle.dae", "damaged"},
                                     {"index.obj", "damaged"},
                                     {"count.stl", "damaged"},
                                     {"millimetres.obj", "scale"},
                                     {"t.ply", "not STL"},
                                     {"large.stl", "64 MiB"},
                                     {"pipe.stl", "regular"},
                                     {"none.stl", "not found"}}) {
    const RobotModel robot = load(here.path("r.urdf"), {{.uri = name}, {1, "package://gone/a.stl"}});
    EXPECT_TRUE(robot.links[0].lacks_mesh) << name;
    EXPECT_THAT(robot.warnings, testing::ElementsAre(AllOf(HasSubstr(name), HasSubstr(reason))));
  }
}

TEST(Meshes, GiveAnOutlineThatFollowsHeldJointsAndSaysWhatItLacks) {
  const Workspace here;
  here.write("t.obj", kObj);
  const MeshReference body{0, "t.obj", {1, 0.5, 1}, to_pose({-0.25, -0.25, 0})};
  const std::array ahead{Vector2(3, 0)};
  RobotModel robot = load(here.path("r.urdf"), {body, {1, "t.obj", Vector3::Constant(0.1)}});
  EXPECT_NEAR(Outline(robot).clearance({}, ahead), 2.25, 1e-6);
  robot.links[1].joint = {.kind = Joint::Kind::kPrismatic, .axis = Vector3::UnitX(), .upper = 2, .held = 1};
  EXPECT_NEAR(Outline(robot).clearance({}, ahead), 1.9, 1e-6);
  EXPECT_EQ(Outline::doubt(robot), "");

  EXPECT_THAT(Outline::doubt(load(here.path("r.urdf"), {body, {1, "none.obj"}})), HasSubstr("'arm'"));
  EXPECT_THAT(input_error([&] {
                return Outline(load(here.path("r.urdf"), {{0, "none.obj"}}));
              }),
              AllOf(HasSubstr("unknown"), HasSubstr("'base'")));
}

}  // namespace
}  // namespace plumbline
