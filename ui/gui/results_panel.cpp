#include "results_panel.hpp"

#include <fmt/format.h>

#include "plot.hpp"
#include "report/run_report.hpp"
#include "style.hpp"
#include "sweep/scheduler.hpp"

namespace plumbline {

struct ResultsPanel::Job {
  Job(std::shared_ptr<const Scenario> shown, int trials, std::uint64_t seed)
      : scenario(std::move(shown)), plan(scenario->source(), {}, trials, seed), results(plan), thread([this] {
          Dealer dealer(
              plan, 0,
              [this](const FinishedBatch& batch) {
                const std::lock_guard lock(mutex);
                for (const Outcome& outcome : batch.outcomes) results.append(outcome);
              },
              &cancelled);
          // One core is left for the window.
          work_on(plan, dealer, std::max(1, static_cast<int>(std::thread::hardware_concurrency()) - 1));
          ended = true;
        }) {}
  ~Job() { cancelled = true; }

  std::shared_ptr<const Scenario> scenario;
  SweepPlan plan;
  SweepResults results;
  mutable std::mutex mutex;
  std::atomic<bool> cancelled = false;
  std::atomic<bool> ended = false;
  std::jthread thread;
};

ResultsPanel::ResultsPanel() = default;
ResultsPanel::~ResultsPanel() = default;

bool ResultsPanel::busy() const { return !jobs_.empty() && !jobs_.back().ended && !jobs_.back().cancelled; }

size_t ResultsPanel::done() const {
  if (jobs_.empty()) return 0;
  const std::lock_guard lock(jobs_.back().mutex);
  return jobs_.back().results.rows();
}

void ResultsPanel::start_or_cancel(const Session& session) {
  if (busy()) {
    jobs_.back().cancelled = true;
    return;
  }
  jobs_.remove_if([](const Job& job) { return job.ended.load(); });
  jobs_.emplace_back(session.run().scenario(), trials_, session.trial().seed);
}

void ResultsPanel::draw_histogram(Session& session, Job& job) {
  const std::lock_guard lock(job.mutex);
  const auto& names = job.plan.metric_names();
  if (metric_ >= names.size()) metric_ = 0;
  ImGui::ProgressBar(
      1.0F * job.results.rows() / job.plan.rows(), {-1, 0},
      fmt::format("{} of {}, {} failed", job.results.rows(), job.plan.rows(), job.results.failed(0)).c_str());
  ImGui::SetNextItemWidth(-1);
  if (ImGui::BeginCombo("##metric", names[metric_].c_str())) {
    for (size_t i = 0; i < names.size(); ++i)
      metric_ = ImGui::Selectable(names[i].c_str(), i == metric_) ? i : metric_;
    ImGui::EndCombo();
  }
  const std::vector<double> values = job.results.values(0, metric_);
  if (values.empty()) return;
  const auto [least, most] = std::ranges::minmax(values);
  const Series outline = histogram("", Color::kBlue, values, least, most, 20);
  {
    const Plot plot({ImGui::GetContentRegionAvail().x, em(8)}, {least, outline.x.back()},
                    {0, 1.1 * std::ranges::max(outline.y)}, "");
    for (size_t i = 1; i + 2 < outline.x.size(); i += 2) {
      ImGui::GetWindowDrawList()->AddRectFilled(plot.pixel(outline.x[i], outline.y[i]),
                                                plot.pixel(outline.x[i + 1], 0) - ImVec2(1, 0),
                                                ink(Color::kBlue));
    }
  }
  const MetricSummary summary = job.results.summary(0, metric_);
  wrapped_text(fmt::format("Per cent of trials. Mean {:.3g}, median {:.3g}, worst {:.3g}.", summary.mean,
                           summary.median, summary.worst));
  if (job.scenario->to_yaml() != session.scenario().to_yaml())
    wrapped_text("These are for earlier settings.");
  else if (ImGui::Button("Watch the worst trial", {-1, 0}))
    session.set_trial({job.plan.seed(), static_cast<std::uint32_t>(summary.worst_trial)});
}

void ResultsPanel::draw(Session& session) {
  ImGui::TextDisabled("Monte Carlo");
  ImGui::SetNextItemWidth(em(11));
  ImGui::SliderInt("##trials", &trials_, 10, 10000, "%d trials",
                   ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
  ImGui::SameLine();
  if (ImGui::Button(busy() ? "Cancel" : "Start", {-1, 0})) start_or_cancel(session);
  if (!jobs_.empty()) draw_histogram(session, jobs_.back());
  ImGui::Separator();
  ImGui::TextDisabled("This trial's final metrics");
  const auto outcome = session.run().inspect([](const LiveRun::State& state) { return state.outcome; });
  if (!outcome || outcome->metrics.empty())
    return wrapped_text(outcome ? outcome->failure : "They appear once it has run to its end.");
  ImGui::BeginChild("metrics");
  for (const auto& row : metrics_table(session.scenario(), *outcome).rows) {
    ImGui::TextUnformatted(row[0].c_str());
    const float start = ImGui::GetWindowContentRegionMax().x - ImGui::CalcTextSize(row[1].c_str()).x;
    if (ImGui::CalcTextSize(row[0].c_str()).x + em(0.5) < start) ImGui::SameLine();
    ImGui::SetCursorPosX(start);
    ImGui::TextUnformatted(row[1].c_str());
  }
  ImGui::EndChild();
}

}  // namespace plumbline
