#include "mesh_file.hpp"

#include <assimp/DefaultIOSystem.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <assimp/Importer.hpp>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <fstream>

#include "io/text/text.hpp"
#include "mesh_limits.hpp"

namespace plumbline {
namespace {

namespace fs = std::filesystem;

/// Precedes each part in the pipe from the child. One without triangles ends a whole file.
struct PartHeader {
  std::uint32_t vertices = 0;
  std::uint32_t triangles = 0;
  std::array<float, 3> color{};
  std::uint32_t has_color = 0;
};

/// An OBJ file names a file of materials, which could be a pipe or a device.
class RegularFiles : public Assimp::DefaultIOSystem {
 public:
  bool Exists(const char* path) const override {
    std::error_code error;
    return fs::is_regular_file(path, error);
  }
  Assimp::IOStream* Open(const char* path, const char* mode) override {
    return Exists(path) ? DefaultIOSystem::Open(path, mode) : nullptr;
  }
};

void limit_this_process() {
  for (const int signal : {SIGALRM, SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGINT, SIGTERM})
    std::signal(signal, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  alarm(limits::kMeshSeconds);
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  size_t pages = 0;
  if (std::ifstream("/proc/self/statm") >> pages) {
    const rlim_t bytes = pages * sysconf(_SC_PAGESIZE) + limits::kMeshMemoryBytes;
    const rlimit memory{bytes, bytes};
    setrlimit(RLIMIT_AS, &memory);
  }
  close(STDERR_FILENO);
}

void send_parts(const fs::path& path, bool has_materials, std::FILE* pipe) {
  Assimp::Importer importer;
  importer.SetIOHandler(new RegularFiles);  // The importer owns it.
  importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, true);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  importer.SetPropertyInteger(AI_CONFIG_PP_RVC_FLAGS,
                              aiComponent_NORMALS | aiComponent_TANGENTS_AND_BITANGENTS | aiComponent_COLORS |
                                  aiComponent_TEXCOORDS | aiComponent_LIGHTS | aiComponent_CAMERAS);
  const aiScene* scene =
      importer.ReadFile(path.string(), aiProcess_RemoveComponent | aiProcess_Triangulate |
                                           aiProcess_PreTransformVertices | aiProcess_JoinIdenticalVertices);
  if (scene == nullptr) return;
  for (unsigned index = 0; index < scene->mNumMeshes; ++index) {
    const aiMesh& mesh = *scene->mMeshes[index];
    std::vector<std::array<std::uint32_t, 3>> triangles;
    for (unsigned i = 0; i < mesh.mNumFaces; ++i) {
      const aiFace& face = mesh.mFaces[i];
      if (face.mNumIndices == 3) triangles.push_back({face.mIndices[0], face.mIndices[1], face.mIndices[2]});
    }
    if (triangles.empty()) continue;
    const aiMaterial& material = *scene->mMaterials[mesh.mMaterialIndex];
    aiColor3D color;
    const bool has_color = has_materials && material.GetName() != aiString(AI_DEFAULT_MATERIAL_NAME) &&
                           material.GetTextureCount(aiTextureType_DIFFUSE) == 0 &&
                           material.Get(AI_MATKEY_COLOR_DIFFUSE, color) == aiReturn_SUCCESS;
    const PartHeader header{mesh.mNumVertices,
                            static_cast<std::uint32_t>(triangles.size()),
                            {color.r, color.g, color.b},
                            has_color ? 1U : 0U};
    static_assert(sizeof(aiVector3D) == sizeof(Eigen::Vector3f));
    std::fwrite(&header, sizeof header, 1, pipe);
    std::fwrite(mesh.mVertices, sizeof(aiVector3D), mesh.mNumVertices, pipe);
    std::fwrite(triangles.data(), sizeof triangles[0], triangles.size(), pipe);
  }
  const PartHeader end;
  std::fwrite(&end, sizeof end, 1, pipe);
  std::fflush(pipe);
}

template <class Element>
bool receive(std::FILE* pipe, size_t count, std::vector<Element>& elements) {
  elements.resize(count);
  return std::fread(static_cast<void*>(elements.data()), sizeof(Element), count, pipe) == count;
}

bool is_sound(const Mesh& mesh) {
  return std::ranges::all_of(mesh.vertices,
                             [](const Eigen::Vector3f& vertex) { return vertex.allFinite(); }) &&
         std::ranges::all_of(mesh.triangles, [&](const auto& corners) {
           return std::ranges::max(corners) < mesh.vertices.size();
         });
}

MeshFile receive_parts(std::FILE* pipe) {
  MeshFile file;
  size_t triangles = 0;
  size_t vertices = 0;
  for (PartHeader header; std::fread(&header, sizeof header, 1, pipe) == 1;) {
    if (header.triangles == 0) return file.parts.empty() ? MeshFile{.fault = "has no triangles"} : file;
    triangles += header.triangles;
    vertices += header.vertices;
    if (triangles > limits::kMeshTriangles || vertices > 3 * limits::kMeshTriangles)
      return {.fault = fmt::format("has more than {} triangles", limits::kMeshTriangles)};
    MeshFile::Part& part = file.parts.emplace_back();
    part.has_color = header.has_color != 0;
    if (part.has_color) part.mesh.color = header.color;
    if (!receive(pipe, header.vertices, part.mesh.vertices) ||
        !receive(pipe, header.triangles, part.mesh.triangles) || !is_sound(part.mesh))
      break;
  }
  return {.fault = "is damaged"};
}

}  // namespace

MeshFile read_mesh_file(const fs::path& path) {
  const std::string extension = lowercase(path.extension().string());
  if (extension != ".stl" && extension != ".dae" && extension != ".obj")
    return {.fault = "is not STL, COLLADA or OBJ"};
  std::error_code error;
  if (!fs::is_regular_file(path, error)) return {.fault = "is not a regular file"};
  if (access(path.c_str(), R_OK) != 0) return {.fault = "may not be read"};
  if (fs::file_size(path, error) > limits::kMeshFileBytes)
    return {.fault = fmt::format("is larger than {} MiB", limits::kMeshFileBytes >> 20)};

  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return {.fault = "could not be read, with too many files open"};
  const pid_t child = fork();
  if (child == 0) {
    try {
      close(ends[0]);
      limit_this_process();
      send_parts(path, extension != ".stl", fdopen(ends[1], "w"));
    } catch (...) {
      _exit(1);
    }
    _exit(0);
  }
  close(ends[1]);
  std::FILE* pipe = fdopen(ends[0], "r");
  MeshFile file = child < 0 || pipe == nullptr ? MeshFile{.fault = "could not be read, for lack of memory"}
                                               : receive_parts(pipe);
  if (pipe != nullptr) std::fclose(pipe);
  int status = 0;
  while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM)
    return {.fault = fmt::format("takes more than {} s to read", limits::kMeshSeconds)};
  return file;
}

}  // namespace plumbline
