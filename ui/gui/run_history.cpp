#include "run_history.hpp"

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
  const size_t kept = (snapshots_.size() + 1) / 2;
  for (size_t i = 0; i < kept; ++i) {
    if (i > 0) snapshots_[i] = std::move(snapshots_[2 * i]);
    count_layers(i);
  }
  snapshots_.resize(kept);
}

void RunHistory::add(const Experiment& experiment) {
  while (snapshots_.size() >= kMostSnapshots || (layer_bytes_ > kMostLayerBytes && snapshots_.size() > 2))
    thin();
  signals_ = experiment.signals();
  Snapshot& snapshot = snapshots_.emplace_back(Snapshot{experiment.simulator().time(), scene_of(experiment)});
  for (const Signal& signal : signals_) snapshot.values.push_back(static_cast<float>(signal.value));
  count_layers(snapshots_.size() - 1);
}

size_t RunHistory::index_at(double time) const {
  const auto after = std::ranges::upper_bound(snapshots_, time + 1e-6, {}, &Snapshot::time);
  return std::max<size_t>(after - snapshots_.begin(), 1) - 1;
}

}  // namespace plumbline
