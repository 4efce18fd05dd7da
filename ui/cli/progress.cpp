#include "progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

namespace plumbline {

Progress::Progress(std::string items, size_t total, size_t done)
    : items_(std::move(items)), total_(total), done_before_(done), terminal_(isatty(STDERR_FILENO) != 0) {}

Progress::~Progress() {
  if (terminal_ && shown_at_ != start_) std::fputs("\n", stderr);
}

void Progress::update(size_t done) {
  constexpr size_t kWidth = 24;
  const auto now = Clock::now();
  const double elapsed = std::chrono::duration<double>(now - start_).count();
  const double pause = terminal_ ? 0.1 : std::clamp(elapsed / 5, 2.0, 60.0);
  if (done <= done_before_ ||
      (done < total_ && std::chrono::duration<double>(now - shown_at_).count() < pause))
    return;
  shown_at_ = now;
  const auto seconds =
      std::lround(done < total_ ? elapsed * (total_ - done) / (done - done_before_) : elapsed);
  const std::string status =
      fmt::format("{}/{} {} ({} %), {}:{:02}:{:02} {}", done, total_, items_, 100 * done / total_,
                  seconds / 3600, seconds / 60 % 60, seconds % 60, done < total_ ? "left" : "in all");
  const std::string bar(kWidth * done / total_, '#');
  std::fputs((terminal_ ? fmt::format("\r[{:<{}}] {}\x1b[K", bar, kWidth, status) : status + "\n").c_str(),
             stderr);
}

}  // namespace plumbline
