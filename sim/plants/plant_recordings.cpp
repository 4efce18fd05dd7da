#include "plant_recordings.hpp"

#include <algorithm>
#include <utility>

namespace plumbline {
namespace {

bool same_command(const RecordedTick& one, const RecordedTick& other) {
  return one.was_asked(other.joint_targets, other.wheels);
}

bool begins_with(std::span<const RecordedTick> ticks, std::span<const RecordedTick> first) {
  return ticks.size() >= first.size() && std::equal(first.begin(), first.end(), ticks.begin(), same_command);
}

size_t bytes_of(std::span<const std::shared_ptr<const PlantRecording>> recordings) {
  size_t bytes = 0;
  for (const auto& recording : recordings)
    bytes += recording->world.capacity() + recording->ticks.capacity() * sizeof(RecordedTick);
  return bytes;
}

}  // namespace

PlantRecordings& PlantRecordings::shared() {
  // Never destroyed, since a user's Simulator may be a static that ends later.
  static auto* const recordings = new PlantRecordings;
  return *recordings;
}

template <typename Predicate>
std::shared_ptr<const PlantRecording> PlantRecordings::use_first(const std::string& world, Predicate suits) {
  const auto found = std::ranges::find_if(recordings_, [&](const auto& recording) {
    return recording->world == world && suits(recording->ticks);
  });
  if (found == recordings_.end()) return nullptr;
  std::rotate(recordings_.begin(), found, found + 1);
  return recordings_.front();
}

std::shared_ptr<const PlantRecording> PlantRecordings::find(const std::string& world) {
  const std::lock_guard lock(mutex_);
  return use_first(world, [](std::span<const RecordedTick> /*ticks*/) { return true; });
}

std::shared_ptr<const PlantRecording> PlantRecordings::find(const std::string& world,
                                                            std::span<const RecordedTick> past,
                                                            const JointVector& joint_targets,
                                                            const BaseTwist& wheels) {
  const std::lock_guard lock(mutex_);
  return use_first(world, [&](std::span<const RecordedTick> ticks) {
    return ticks.size() > past.size() && ticks[past.size()].was_asked(joint_targets, wheels) &&
           begins_with(ticks, past);
  });
}

void PlantRecordings::add(std::shared_ptr<PlantRecording> recording) noexcept {
  std::vector<RecordedTick>& ticks = recording->ticks;
  size_t repeats = 0;
  for (size_t i = ticks.size(); i-- > 0;) {
    ticks[i].repeats = repeats;
    repeats = i > 0 && same_command(ticks[i - 1], ticks[i]) ? repeats + 1 : 0;
  }
  const std::lock_guard lock(mutex_);
  ++simulated_runs_;
  if (use_first(recording->world, [&](const auto& stored) { return begins_with(stored, ticks); })) return;
  std::erase_if(recordings_, [&](const auto& stored) {
    return stored->world == recording->world && begins_with(ticks, stored->ticks);
  });
  recordings_.insert(recordings_.begin(), std::move(recording));
  while (recordings_.size() > limits_.recordings || bytes_of(recordings_) > limits_.bytes)
    recordings_.pop_back();
}

void PlantRecordings::reset(const Limits& limits) {
  const std::lock_guard lock(mutex_);
  recordings_.clear();
  recordings_.reserve(limits.recordings + 1);  // So that add(), which destructors call, allocates nothing.
  limits_ = limits;
  simulated_runs_ = 0;
}

PlantRecordings::Limits PlantRecordings::limits() const {
  const std::lock_guard lock(mutex_);
  return limits_;
}

size_t PlantRecordings::bytes() const {
  const std::lock_guard lock(mutex_);
  return bytes_of(recordings_);
}

size_t PlantRecordings::simulated_runs() const {
  const std::lock_guard lock(mutex_);
  return simulated_runs_;
}

}  // namespace plumbline
