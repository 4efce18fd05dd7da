#pragma once

#include <map>

#include "messages.hpp"
#include "plumbline/files.hpp"
#include "timed_poses.hpp"

namespace plumbline {

/// All that one topic says of one frame in one parent.
struct TfEdge {
  std::string parent;
  std::string child;
  std::string topic;
  bool is_static = false;  ///< It is on a tf_static topic.
  bool changes = false;    ///< Its values differ.
  size_t count = 0;
  size_t unusable = 0;  ///< Not counted in `count`.
  std::int64_t first_logged_ns = 0;
  std::int64_t last_logged_ns = 0;
  Pose latest;  ///< parent_from_child, as last recorded.
};

/// The frames of a bag's /tf and /tf_static. docs/bags.md has the rules. A pose of `child` in `parent` may be
/// asked of any two frames; unknown or unconnected ones are InputErrors. It is for one thread.
class TfTree {
 public:
  /// The bag must outlive the tree. Where namespaces give the same frame, that of `topic` is taken.
  explicit TfTree(Bag& bag, const std::string& topic = "/tf");

  /// At the stamps of the path's moving edges; one pose if it has none.
  [[nodiscard]] PoseLog track(const std::string& parent, const std::string& child) const;
  /// The same poses with their times of recording, perhaps none. It adds to `warnings`.
  [[nodiscard]] std::vector<TimedPose> rows(const std::string& parent, const std::string& child,
                                            std::vector<std::string>& warnings) const;
  /// Interpolated, and never extrapolated.
  [[nodiscard]] std::optional<Pose> lookup(const std::string& parent, const std::string& child,
                                           std::int64_t stamp_ns) const;
  [[nodiscard]] bool connects(const std::string& first, const std::string& second) const;

  /// Sorted.
  [[nodiscard]] std::vector<std::string> frames() const;
  [[nodiscard]] const std::vector<TfEdge>& edges() const { return edges_; }
  /// Of the whole tree's shape and its static transforms.
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct Step {
    size_t edge = 0;
    bool is_upward = false;  ///< From the edge's child to its parent.
    bool is_held = true;     ///< Its latest value holds at all times, and `poses` is empty.
    TimedPoses poses;
    std::int64_t shift_ns = 0;  ///< From its clock to the path's.
  };
  struct Path {
    std::vector<Step> steps;
    std::vector<std::string> warnings;
  };

  void read(const std::function<void(const Topic&, const PoseMessage&, std::int64_t)>& visit) const;
  [[nodiscard]] std::string name_of(const TfEdge& edge) const;
  [[nodiscard]] bool is_in_namespace(const TfEdge& edge) const;
  [[nodiscard]] double cost_of(const TfEdge& edge) const;
  [[nodiscard]] std::optional<std::vector<Step>> search(const std::string& from, const std::string& to) const;
  void add_warnings(size_t place, bool is_chosen, std::vector<std::string>& warnings) const;
  void load(Path& path) const;
  [[nodiscard]] const Path& path_between(const std::string& parent, const std::string& child) const;
  [[nodiscard]] std::optional<Pose> pose_along(const Path& path, std::int64_t stamp_ns) const;

  Bag* bag_;
  std::string namespace_;
  std::vector<TfEdge> edges_;
  std::map<std::string, std::vector<size_t>> edges_at_;  ///< Each frame's edges, up and down.
  /// For each edge. Empty if they are too many to keep, and then each path reads its own.
  std::vector<std::vector<TimedPose>> rows_;
  mutable size_t malformed_ = 0;
  mutable std::map<std::pair<std::string, std::string>, Path> paths_;
};

}  // namespace plumbline
