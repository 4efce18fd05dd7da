#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

// From the stamps in a topic's headers to times that rise on one clock.

namespace plumbline {

/// Stamps that differ by more are on different clocks: no transport delays a message so long, and localisers
/// date ahead by only a second or two.
inline constexpr std::int64_t kOtherClockNs = 5'000'000'000;
inline constexpr double kOtherClock = 1e-9 * kOtherClockNs;  ///< s

struct MessageTimes {
  std::int64_t stamp_ns = 0;   ///< The header's, which may be 0.
  std::int64_t logged_ns = 0;  ///< The recorder's.
  size_t place = 0;            ///< Of the message's content, in the caller's list.
};

/// Of messages in the order of recording, keeps those of the clock that has the most.
void keep_main_clock(std::vector<MessageTimes>& times, const std::string& name,
                     std::vector<std::string>& warnings);
/// Fills in zero stamps, keeps the clock that most messages are on, and sorts by stamp. Adds a warning about
/// `name` for each of these that changes anything.
std::vector<MessageTimes> on_one_clock(std::vector<MessageTimes> times, const std::string& name,
                                       std::vector<std::string>& warnings);
/// The seconds by which the headers' clock is usually ahead of the recorder's.
long double usual_lead(std::span<const MessageTimes> times);
/// A stamp that is later by these seconds, or the nearest that can be held.
std::int64_t shifted(std::int64_t stamp_ns, long double seconds);

}  // namespace plumbline
