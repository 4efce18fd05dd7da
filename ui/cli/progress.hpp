#pragma once

#include <chrono>
#include <string>

namespace plumbline {

/// Progress on standard error: a bar with the time left on a terminal, and a plain line now and then
/// elsewhere.
class Progress {
 public:
  /// `done` items were finished before this run, and do not count towards its pace.
  Progress(std::string items, size_t total, size_t done = 0);
  Progress(const Progress&) = delete;
  ~Progress();

  void update(size_t done);

 private:
  using Clock = std::chrono::steady_clock;

  std::string items_;
  size_t total_;
  size_t done_before_;
  bool terminal_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point shown_at_ = start_;
};

}  // namespace plumbline
