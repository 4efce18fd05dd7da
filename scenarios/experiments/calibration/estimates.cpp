#include "estimates.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/numbers.hpp"
#include "io/text/text.hpp"

namespace plumbline {
namespace {

constexpr const char* kFileName = "estimates.csv";

}  // namespace

OutputFile estimates_file(const std::vector<Estimate>& estimates) {
  std::string text = "name,truth,estimate,error,sigma,unit\n";
  for (const Estimate& estimate : estimates) {
    text += estimate.name;
    for (const double number : {estimate.truth, estimate.value, estimate.error, estimate.sigma})
      text += std::isfinite(number) ? fmt::format(",{}", number) : ",";
    text += "," + estimate.unit + "\n";
  }
  return {kFileName, text};
}

std::vector<Estimate> estimates_among(const OutputFiles& files) {
  const auto file = std::ranges::find(files, kFileName, &OutputFile::name);
  if (file == files.end()) return {};
  const std::vector<std::string> lines = split(trim(file->content), '\n');
  std::vector<Estimate> estimates;
  for (size_t i = 1; i < lines.size(); ++i) {
    const std::vector<std::string> cells = split(lines[i], ',');
    const auto number = [&](size_t column) { return parse_number(cells.at(column)).value_or(NAN); };
    estimates.push_back({cells.at(0), cells.at(5), number(1), number(2), number(3), number(4)});
  }
  return estimates;
}

}  // namespace plumbline
