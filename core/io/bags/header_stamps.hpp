#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

// From the stamps in a topic's headers to times that rise on one clock.

namespace plumbline {

/// s. No transport delays a message by more, so a stamp that is further behind is on another clock.
inline constexpr double kLongestDelay = 10;

struct MessageTimes {
  std::int64_t stamp_ns = 0;   ///< The header's, which may be 0.
  std::int64_t logged_ns = 0;  ///< The recorder's.
  size_t place = 0;            ///< Of the message's content, in the caller's list.
};

/// Fills in zero stamps, keeps the clock that most messages are on, and sorts by stamp. Adds a warning about
/// `name` for each of these that changes anything.
std::vector<MessageTimes> on_one_clock(std::vector<MessageTimes> times, const std::string& name,
                                       std::vector<std::string>& warnings);
/// The seconds by which the headers' clock is usually ahead of the recorder's.
long double usual_lead(std::span<const MessageTimes> times);
/// A stamp that is later by these seconds, or the nearest that can be held.
std::int64_t shifted(std::int64_t stamp_ns, long double seconds);

}  // namespace plumbline
