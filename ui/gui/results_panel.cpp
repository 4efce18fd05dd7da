#include "results_panel.hpp"

#include <fmt/format.h>

#include <utility>

#include "result_views.hpp"
#include "style.hpp"

namespace plumbline {
namespace {

bool is_grouped(const Metric& metric) { return metric.group != metric.name; }

std::string words_for(const Metric& metric) {
  return Quantity::of_metric(metric.group).words + (is_grouped(metric) ? ": " + metric.label : "");
}

std::optional<Outcome> final_outcome(const LiveRun& run) {
  return run.inspect([](const LiveRun::State& state) { return state.outcome; });
}

/// By name, and without those that do not apply.
std::map<std::string, double> final_metrics(const LiveRun& run) {
  const Outcome outcome = final_outcome(run).value_or(Outcome{});
  const std::vector<std::string> names = run.scenario()->setup().metric_names();
  std::map<std::string, double> values;
  for (size_t i = 0; i < outcome.metrics.size(); ++i) {
    if (!std::isnan(outcome.metrics[i])) values[names[i]] = outcome.metrics[i];
  }
  return values;
}

void draw_progress(const MonteCarlo& run, const char* prefix) {
  const ImVec2 corner = ImGui::GetCursorScreenPos() + ImGui::GetStyle().FramePadding;
  ImGui::PushStyleColor(ImGuiCol_PlotHistogram, ink(Color::kSky, 0.4));
  ImGui::ProgressBar(1.0F * run.done() / run.planned(), {-1, 0}, "");
  ImGui::PopStyleColor();
  draw_fitted(corner, ImGui::GetItemRectSize().x - em(1), ink(Color::kBlack),
              fmt::format("{}{} of {}, {} failed", prefix, run.done(), run.planned(), run.failed()));
}

}  // namespace

const MonteCarlo* ResultsPanel::pinned_trials(const Session& session) const {
  if (session.rival() == nullptr) return nullptr;
  for (auto run = runs_.rbegin(); run != runs_.rend(); ++run) {
    if (run->is_of(*session.rival()->scenario())) return run == runs_.rbegin() ? nullptr : &*run;
  }
  return nullptr;
}

void ResultsPanel::start_or_cancel(const Session& session) {
  if (busy()) {
    for (MonteCarlo& run : runs_) run.cancel();
    return;
  }
  // The two runs are compared on the same draws.
  const std::uint64_t seed = session.trial().seed;
  const bool compares =
      session.rival() != nullptr && session.rival()->scenario()->to_yaml() != session.scenario().to_yaml();
  const auto serves_the_pin = [&](const MonteCarlo& run) {
    return compares && run.is_of(*session.rival()->scenario()) && run.seed() == seed &&
           run.planned() == run.done() && std::cmp_equal(run.done(), trials);
  };
  runs_.remove_if([&](const MonteCarlo& run) { return run.ended() && !serves_the_pin(run); });
  if (compares && std::ranges::none_of(runs_, serves_the_pin))
    runs_.emplace_back(session.rival()->scenario(), trials, seed);
  runs_.emplace_back(session.run().scenario(), trials, seed);
}

void ResultsPanel::draw_rivals(const std::vector<Metric>& metrics, const Metric& shown,
                               const MonteCarlo* pinned) {
  const Quantity quantity = Quantity::of_metric(shown.group);
  std::vector<NumberRow> rows{pinned == nullptr ? NumberRow{"", {"median", "p95"}}
                                                : NumberRow{"p95", {"now", "pinned"}}};
  for (const Metric& metric : metrics) {
    if (metric.group != shown.group) continue;
    const auto cell = [&](const MonteCarlo& run, double MetricSummary::*statistic) {
      const MetricSummary summary = run.summary(metric.name);
      return quantity.text(summary.count > 0 ? summary.*statistic : NAN);
    };
    rows.push_back({metric.label,
                    {cell(runs_.back(), pinned == nullptr ? &MetricSummary::median : &MetricSummary::p95),
                     cell(pinned == nullptr ? runs_.back() : *pinned, &MetricSummary::p95)},
                    metric.name,
                    metric.name == shown.name});
  }
  if (const auto clicked = number_table("rivals", rows, true); clicked.value_or(0) > 0)
    metric_ = rows[*clicked].help;
  ImGui::Separator();
}

void ResultsPanel::draw_trials(Session& session, const std::vector<Metric>& metrics) {
  const MonteCarlo& latest = runs_.back();
  const MonteCarlo* pinned = pinned_trials(session);
  const Metric& shown = *std::ranges::find(metrics, metric_, &Metric::name);
  draw_progress(latest, "");
  if (pinned != nullptr) draw_progress(*pinned, "Pinned: ");
  if (!latest.is_of(session.scenario())) wrapped_text("These are for earlier settings.");
  if (is_grouped(shown)) draw_rivals(metrics, shown, pinned);
  const MetricSummary summary = latest.summary(shown.name);
  if (summary.count == 0) return;
  fitted_text(pinned == nullptr ? "Per cent of trials" : "Per cent of trials, grey as pinned",
              ImGuiCol_TextDisabled);
  draw_histogram(shown, latest, pinned);
  draw_statistics(shown, latest, pinned);
  if (latest.is_of(session.scenario()) && ImGui::Button("Watch the worst trial", {-1, 0}))
    session.set_trial({latest.seed(), static_cast<std::uint32_t>(summary.worst_trial)});
}

void ResultsPanel::draw_outcome(const Session& session, const std::vector<Metric>& metrics) {
  std::vector<std::map<std::string, double>> columns{final_metrics(session.run())};
  std::vector<NumberRow> rows{{"This trial"}};
  if (session.rival() != nullptr) {
    columns.push_back(final_metrics(*session.rival()));
    rows[0].numbers = {"now", "pinned"};
  }
  std::string group;
  for (const Metric& metric : metrics) {
    if (std::ranges::none_of(columns, [&](const auto& column) { return column.contains(metric.name); }))
      continue;
    const Quantity quantity = Quantity::of_metric(metric.group);
    if (std::exchange(group, metric.group) != metric.group && is_grouped(metric))
      rows.push_back({quantity.words});
    NumberRow& row = rows.emplace_back(NumberRow{
        is_grouped(metric) ? "  " + metric.label : quantity.words, {}, metric.name, metric.name == metric_});
    for (const auto& column : columns)
      row.numbers.push_back(quantity.text(column.contains(metric.name) ? column.at(metric.name) : NAN));
  }
  if (const auto clicked = number_table("outcome", rows, true); clicked && !rows[*clicked].help.empty())
    metric_ = rows[*clicked].help;
  const auto outcome = final_outcome(session.run());
  if (!outcome || outcome->metrics.empty())
    wrapped_text(outcome ? outcome->failure : "Its metrics appear once it has run to its end.");
  if (session.rival() == nullptr) return;
  if (const auto before = final_outcome(*session.rival()); before && before->metrics.empty())
    wrapped_text("The pinned trial failed: " + before->failure);
}

void ResultsPanel::draw(Session& session) {
  const std::vector<Metric> metrics = session.scenario().setup().metrics();
  if (metrics.empty()) return;
  if (std::exchange(generation_, session.generation()) != session.generation())
    metric_ = session.scenario().setup().story().metric;
  if (std::ranges::count(metrics, metric_, &Metric::name) == 0) metric_ = metrics[0].name;
  ImGui::SetNextItemWidth(-em(4.8));
  ImGui::SliderInt("##trials", &trials, 10, 10000, "%d trials",
                   ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
  ImGui::SameLine();
  if (ImGui::Button(busy() ? "Cancel" : "Start", {-1, 0})) start_or_cancel(session);
  hint("A Monte Carlo run");
  if (begin_fitted_combo("##metric", words_for(*std::ranges::find(metrics, metric_, &Metric::name)),
                         ImGui::GetContentRegionAvail().x)) {
    for (const Metric& metric : metrics) {
      if (ImGui::Selectable(words_for(metric).c_str(), metric.name == metric_)) metric_ = metric.name;
    }
    ImGui::EndCombo();
  }
  ImGui::BeginChild("results");
  if (!runs_.empty()) draw_trials(session, metrics);
  ImGui::Separator();
  draw_outcome(session, metrics);
  ImGui::EndChild();
}

}  // namespace plumbline
