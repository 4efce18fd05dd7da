#include "reproduce.hpp"

#include <fmt/format.h>

#include "plumbline/files.hpp"

namespace plumbline {
namespace {

std::vector<Axis> to_axes(const std::vector<std::string>& varied) {
  std::vector<Axis> axes(varied.size());
  std::ranges::transform(varied, axes.begin(),
                         [](const std::string& text) { return Axis::parse(Setting::parse(text)); });
  return axes;
}

}  // namespace

Study::Study(const std::string& scenario, const std::vector<std::string>& settings, size_t trials,
             const std::vector<std::string>& varied)
    : Study(SweepPlan(ScenarioSource::load(scenario).with(settings), to_axes(varied), trials, kReportSeed)) {}

Study::Study(SweepPlan plan)
    : plan_(std::make_unique<SweepPlan>(std::move(plan))), results_(run_sweep(*plan_)) {}

std::string milli(double value, int decimals) { return fmt::format("{:.{}f}", 1000 * value, decimals); }

std::string listed(const std::vector<std::string>& items) {
  std::string text;
  for (size_t i = 0; i < items.size(); ++i)
    text += (i == 0 ? "" : i + 1 < items.size() ? ", " : " and ") + items[i];
  return text;
}

double number_in(const Scenario& scenario, const std::string& key) {
  return std::stod(scenario.schema().find(key).get());
}

Document reproduce(const std::function<void(const std::string& stage)>& announce) {
  Document document("Plumbline results");
  document.paragraph(fmt::format(
      "Written by 'plumbline reproduce', version {}, from the shipped scenarios with seed {}. "
      "Every figure of ours is simulated. "
      "Table, figure and equation numbers are those of Ishikawa, Oishi and Ikeuchi, \"Offline "
      "and Online calibration of "
      "Mobile Robot and SLAM Device for Navigation\", called the paper below. 'best' is our method.",
      version(), kReportSeed));
  const std::vector<std::pair<std::string, void (*)(Report&)>> sections{
      {"online correction", add_corrections},
      {"the paper's calibrations", add_paper_calibration},
      {"the best calibration", add_best_calibration},
      {"noise studies", add_studies},
      {"navigation", add_navigation},
      {"SLAM", add_slam},
      {"the model's constants", add_model_choices},
  };
  Report report;
  for (size_t i = 0; i < sections.size(); ++i) {
    announce(fmt::format("[{}/{}] {}", i + 1, sections.size(), sections[i].first));
    sections[i].second(report);
  }
  document.heading("Findings");
  document.findings(report.findings);
  if (!report.shortfalls.empty()) {
    document.heading("Where we fall short");
    document.findings(report.shortfalls);
  }
  document.heading("Contents");
  document.contents(report.body);
  document.append(report.body);
  return document;
}

}  // namespace plumbline
