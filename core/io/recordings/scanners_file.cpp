#include "scanners_file.hpp"

#include <fmt/format.h>

namespace plumbline {

std::vector<ScannerEntry> parse_scanners(const KeyFile& file) {
  file.check_format();
  const std::vector<std::string> keys{"log", "pose", "sighted_at", "position_sigma", "heading_sigma"};
  std::vector<ScannerEntry> entries;
  for (const KeyEntry& entry : file.entries()) {
    if (entry.key == "format" || entry.key == "scanners") continue;
    const auto parts = split(entry.key, '.');
    if (parts.size() != 3 || parts[0] != "scanners" || std::ranges::find(keys, parts[2]) == keys.end())
      file.fail(entry, "is an unknown key." + suggest(parts.back(), keys));
    const std::string prefix = fmt::format("scanners.{}.", parts[1]);
    if (parts[1] != std::to_string(entries.size())) continue;
    const std::vector<double> pose = file.numbers(prefix + "pose", 3);
    ScannerEntry& scanner =
        entries.emplace_back(ScannerEntry{file.word(prefix + "log"), {pose[0], pose[1], pose[2]}});
    if (file.find(prefix + "sighted_at") != nullptr) scanner.sighted_at = file.number(prefix + "sighted_at");
    scanner.position_sigma = file.number(prefix + "position_sigma", scanner.sighted_at ? 0.3 : 0);
    scanner.heading_sigma = file.number(prefix + "heading_sigma", scanner.sighted_at ? 0.1 : 0);
    if (std::min(scanner.position_sigma, scanner.heading_sigma) < 0 ||
        std::max(scanner.position_sigma, scanner.heading_sigma) > 10) {
      file.fail(entry, "belongs to a scanner whose sigmas are not from 0 to 10. Mend them.");
    }
  }
  if (entries.empty())
    file.text().fail(0, "no scanner is listed. Add 'scanners:' with a 'log' and a 'pose' for each.");
  return entries;
}

std::string scanners_yaml(const std::vector<ScannerEntry>& entries) {
  std::string text = fmt::format("format: {}\nscanners:\n", kFormat);
  for (const ScannerEntry& entry : entries) {
    text += fmt::format("  - log: {}\n    pose: [{:.6f}, {:.6f}, {:.6f}]\n", yaml_string(entry.log),
                        entry.pose.x, entry.pose.y, entry.pose.yaw);
    if (entry.sighted_at) text += fmt::format("    sighted_at: {:.6f}\n", *entry.sighted_at);
    text += fmt::format("    position_sigma: {}\n    heading_sigma: {}\n", entry.position_sigma,
                        entry.heading_sigma);
  }
  return text;
}

}  // namespace plumbline
