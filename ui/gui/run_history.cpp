#include "run_history.hpp"

#include <utility>

namespace plumbline {

void RunHistory::count_layers(size_t index) {
  for (const SharedLayer& layer : snapshots_[index].scene.layers) {
    const bool counted = index > 0 && std::ranges::count(snapshots_[index - 1].scene.layers, layer) > 0;
    if (!counted)
      layer_bytes_ += sizeof(Layer) + layer->opacity.size() + layer->points.size() * sizeof(layer->points[0]);
  }
}

void RunHistory::thin() {
  stride_ *= 2;
  layer_bytes_ = 0;
  for (size_t dropped = 1; dropped < snapshots_.size(); dropped += 2) {
    std::vector<Reading>& next =
        dropped + 1 < snapshots_.size() ? snapshots_[dropped + 1].readings : pending_;
    for (size_t i = 0; i < next.size(); ++i) next[i].cover(snapshots_[dropped].readings[i]);
  }
  const size_t kept = (snapshots_.size() + 1) / 2;
  for (size_t i = 0; i < kept; ++i) {
    if (i > 0) snapshots_[i] = std::move(snapshots_[2 * i]);
    count_layers(i);
  }
  snapshots_.resize(kept);
}

void RunHistory::pass(const std::vector<Signal>& signals) {
  pending_.resize(signals.size());
  for (size_t i = 0; i < signals.size(); ++i) {
    const auto value = static_cast<float>(signals[i].value);
    pending_[i].value = std::isfinite(value) ? value : NAN;
    pending_[i].cover({.least = pending_[i].value, .most = pending_[i].value});
  }
}

void RunHistory::add(double time, Scene scene, std::vector<Signal> signals) {
  pass(signals);
  while (snapshots_.size() >= kMostSnapshots || (layer_bytes_ > kMostLayerBytes && snapshots_.size() > 2))
    thin();
  signals_ = std::move(signals);
  snapshots_.push_back({time, std::move(scene), std::exchange(pending_, {})});
  count_layers(snapshots_.size() - 1);
}

size_t RunHistory::index_at(double time) const {
  const auto after = std::ranges::upper_bound(snapshots_, time + 1e-6, {}, &Snapshot::time);
  return std::max<size_t>(after - snapshots_.begin(), 1) - 1;
}

}  // namespace plumbline
