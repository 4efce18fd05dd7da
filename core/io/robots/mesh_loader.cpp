#include "mesh_loader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <set>
#include <tuple>

#include "io/text/text.hpp"
#include "mesh_file.hpp"
#include "mesh_limits.hpp"
#include "mesh_paths.hpp"

namespace plumbline {
namespace {

namespace fs = std::filesystem;

/// A file's triangles in a link's frame.
struct Placed {
  std::vector<std::shared_ptr<const Mesh>> meshes;
  Hull hull;
  size_t triangles = 0;
  std::string fault;
};

/// Towards the whole-numbered points on a cube of side 4: 98 directions, which include the axes.
std::vector<Eigen::Vector3f> hull_directions() {
  std::vector<Eigen::Vector3f> directions;
  for (int i = 0; i < 125; ++i) {
    const Eigen::Vector3i point(i % 5 - 2, i / 5 % 5 - 2, i / 25 - 2);
    if (point.cwiseAbs().maxCoeff() == 2) directions.emplace_back(point.cast<float>());
  }
  return directions;
}

/// The vertices that lie farthest in each of those directions.
Hull hull_of(const std::vector<std::shared_ptr<const Mesh>>& meshes) {
  Hull hull;
  for (const Eigen::Vector3f& direction : hull_directions()) {
    Eigen::Vector3f farthest = meshes.front()->vertices.front();
    float reach = direction.dot(farthest);
    for (const auto& mesh : meshes) {
      for (const Eigen::Vector3f& vertex : mesh->vertices) {
        if (direction.dot(vertex) <= reach) continue;
        reach = direction.dot(vertex);
        farthest = vertex;
      }
    }
    const Vector3 corner = farthest.cast<double>();
    if (std::ranges::find(hull, corner) == hull.end()) hull.push_back(corner);
  }
  return hull;
}

Placed place(const MeshFile& file, const MeshReference& reference) {
  if (file.parts.empty()) return {.fault = file.fault};
  Placed placed;
  for (const MeshFile::Part& part : file.parts) {
    Mesh mesh = part.mesh;
    if (!part.has_color) mesh.color = reference.color.value_or(mesh.color);
    for (Eigen::Vector3f& vertex : mesh.vertices) {
      const Vector3 point =
          reference.link_from_mesh * Vector3(reference.scale.cwiseProduct(vertex.cast<double>()));
      if (!(point.norm() <= limits::kMeshReach))
        return {.fault = fmt::format("reaches more than {} m from its link, so its scale is wrong",
                                     limits::kMeshReach)};
      vertex = point.cast<float>();
    }
    // A mirror turns the faces inside out.
    if (reference.scale.prod() < 0) {
      for (auto& corners : mesh.triangles) std::swap(corners[1], corners[2]);
    }
    placed.triangles += mesh.triangles.size();
    placed.meshes.push_back(std::make_shared<const Mesh>(std::move(mesh)));
  }
  placed.hull = hull_of(placed.meshes);
  return placed;
}

/// A sweep loads its robot for each cell, so files are read once and their triangles shared, until they
/// change.
Placed load(const fs::path& path, const MeshReference& reference) {
  using FileKey = std::tuple<fs::path, fs::file_time_type, std::uintmax_t>;
  using Placement = std::array<double, 13>;
  struct Entry {
    MeshFile file;
    std::map<Placement, Placed> placements;
  };
  static std::mutex mutex;
  static std::map<FileKey, Entry> cache;

  std::error_code error;
  const FileKey key{fs::canonical(path, error), fs::last_write_time(path, error), fs::file_size(path, error)};
  const auto color = reference.color.value_or(Mesh{}.color);
  Placement placement{};
  Eigen::Map<Eigen::Matrix<double, 13, 1>>(placement.data()) << reference.scale,
      reference.link_from_mesh.translation, reference.link_from_mesh.rotation.coeffs(), color[0], color[1],
      color[2];
  if (!std::ranges::all_of(placement, [](double value) { return std::isfinite(value); }))
    return {.fault = "has a scale or an origin that is not a number"};

  const std::scoped_lock lock(mutex);
  if (!cache.contains(key)) cache[key].file = read_mesh_file(path);
  Entry& entry = cache[key];
  if (!entry.placements.contains(placement)) entry.placements[placement] = place(entry.file, reference);
  return entry.placements[placement];
}

/// The end of an address says the most, and a message has room for little.
std::string short_name(const std::string& uri) { return quote(fs::path(uri).filename().string()); }

std::string warning_for(const std::vector<std::string>& missing, const std::set<std::string>& faults) {
  constexpr size_t kMostNamed = 3;
  std::string text;
  if (!missing.empty()) {
    const size_t count = std::set(missing.begin(), missing.end()).size();
    const std::string& first = missing.front();
    text = count == 1 ? fmt::format("the mesh {} was not found", short_name(first))
                      : fmt::format("{} meshes were not found, such as {}", count, short_name(first));
    constexpr std::string_view kScheme = "package://";
    text += first.starts_with(kScheme)
                ? fmt::format(
                      " (add the folder that holds the package {} to ROS_PACKAGE_PATH)",
                      quote(first.substr(kScheme.size(), first.find('/', kScheme.size()) - kScheme.size())))
                : fmt::format(" (in {})",
                              quote((fs::path(first).parent_path() / ".").lexically_normal().string()));
  }
  size_t named = 0;
  for (const std::string& fault : faults) {
    if (named++ < kMostNamed) text += (text.empty() ? "the mesh " : "; the mesh ") + fault;
  }
  if (named > kMostNamed) text += fmt::format("; {} more cannot be used", named - kMostNamed);
  return text + ". A link that is left with no shape is drawn as a stick, and touches nothing.";
}

}  // namespace

void load_meshes(const fs::path& urdf, const std::vector<MeshReference>& references, RobotModel& robot) {
  struct LinkMeshes {
    std::vector<Placed> visuals;
    std::vector<Placed> collisions;
  };
  std::map<int, LinkMeshes> by_link;
  std::vector<std::string> missing;
  std::set<std::string> faults;
  size_t triangles = 0;
  for (const MeshReference& reference : references) {
    const auto path = find_mesh(urdf, reference.uri);
    Placed placed;
    if (path && triangles <= limits::kRobotTriangles) placed = load(*path, reference);
    triangles += placed.triangles;
    if (triangles > limits::kRobotTriangles)
      placed = {.fault =
                    fmt::format("is past the limit of {} triangles in a robot", limits::kRobotTriangles)};
    if (placed.meshes.empty()) {
      robot.links.at(reference.link).lacks_mesh = true;
      if (path)
        faults.insert(short_name(reference.uri) + " " + placed.fault);
      else
        missing.push_back(reference.uri);
      continue;
    }
    LinkMeshes& meshes = by_link[reference.link];
    (reference.is_collision ? meshes.collisions : meshes.visuals).push_back(std::move(placed));
  }
  for (const auto& [index, meshes] : by_link) {
    Link& link = robot.links.at(index);
    for (const Placed& placed :
         meshes.visuals.empty() && link.visuals.empty() ? meshes.collisions : meshes.visuals)
      link.visual_meshes.insert(link.visual_meshes.end(), placed.meshes.begin(), placed.meshes.end());
    for (const Placed& placed :
         meshes.collisions.empty() && link.collisions.empty() ? meshes.visuals : meshes.collisions)
      link.collision_hulls.push_back(placed.hull);
  }
  if (!missing.empty() || !faults.empty()) robot.warnings.push_back(warning_for(missing, faults));
}

}  // namespace plumbline
