#include "plumbline/error.hpp"
#include "result_json.hpp"
#include "scenario_options.hpp"
#include "sweep/scheduler.hpp"

namespace plumbline {
namespace {

class SweepCommand : public Command {
 public:
  void declare(Options& options) override {
    options.text("SCENARIO", "", name_, "A file, or a name from 'plumbline scenarios'", true);
    options.count("--trials", trials_, 1, 100'000'000, "Trials in each cell");
    scenario_.declare(options, false);
    options.repeated("--vary", "KEY=A,B,C", varied_, "Values for a key; may be repeated");
    options.count("--jobs", jobs_, 1, 1024, "Threads (default: one for each core)");
    options.text("--out", "DIR", out_, "Where the results go", true);
  }

  int run() override {
    if (trials_ == 0) throw InputError("--trials is required.");
    std::vector<Axis> axes;
    for (const std::string& text : varied_) axes.push_back(Axis::parse(Setting::parse(text, "--vary")));
    const SweepPlan plan(ScenarioSource::load(name_).with(scenario_.settings), axes, trials_, scenario_.seed);
    SweepResults results(plan);
    std::string lines = trials_header(plan);
    Dealer dealer(plan, 0, [&](const FinishedBatch& batch) {
      for (const Outcome& outcome : batch.outcomes) results.append(outcome);
      lines += batch.lines;
    });
    work_on(plan, dealer, static_cast<int>(jobs_));
    write_files(out_, {{"trials.csv", lines}, {"summary.json", summary_json(results)}});
    print_result(summary_json(results));
    return 0;
  }

 private:
  std::string name_;
  ScenarioOptions scenario_;
  std::uint64_t trials_ = 0;
  std::vector<std::string> varied_;
  std::uint64_t jobs_ = 0;
  std::string out_;
};

}  // namespace

std::unique_ptr<Command> make_sweep_command() { return std::make_unique<SweepCommand>(); }

}  // namespace plumbline
