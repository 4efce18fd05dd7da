#include <fmt/format.h>
#include <unistd.h>

#include <csignal>

#include "plumbline/error.hpp"
#include "progress.hpp"
#include "report/sweep_differences.hpp"
#include "report/sweep_expectations.hpp"
#include "report/sweep_report.hpp"
#include "scenario_options.hpp"
#include "sweep/cluster.hpp"
#include "sweep/journal.hpp"
#include "sweep/plan_warnings.hpp"
#include "sweep/result_json.hpp"
#include "sweep/study_file.hpp"

namespace plumbline {
namespace {

constexpr int kExpectationMissed = 4;  ///< The exit status.
constexpr std::string_view kResumeHint = "The finished trials are saved: repeat the command with --resume.";

/// The journal is sound at every instant, so there is nothing to wait for.
void stop_at_once(int signal) {
  for (const std::string_view text : {std::string_view("\nStopped. "), kResumeHint, std::string_view("\n")}) {
    if (write(STDERR_FILENO, text.data(), text.size()) < 0) break;
  }
  _exit(128 + signal);
}

ResumedPlan plan_of(const SweepRequest& request, const std::optional<StoredSweep>& stored) {
  return stored ? resumed_plan(request, *stored) : ResumedPlan{request.plan()};
}

class SweepCommand : public Command {
 public:
  void declare(Options& options) override {
    options.text("SCENARIO", "", name_, "A scenario or a study: a file, or a name from 'plumbline scenarios'",
                 true);
    options.count("--trials", trials_, 1, std::numeric_limits<std::uint64_t>::max(),
                  "Trials in each cell; a study has its own default");
    options.repeated("--set", "KEY=VALUE", settings_, "Change a scenario key; may be repeated");
    options.repeated("--vary", "KEY=A,B,C", varied_,
                     "Values for a key, or lin:FROM:TO:COUNT or log:FROM:TO:COUNT; may be repeated");
    options.repeated("--expect", "LIMIT", expected_,
                     "Exit with status 4 unless this holds in every cell, as 'p95(position_error_m) <= 0.01' "
                     "or 'failed <= 2'; may be repeated");
    options.flag("--budget", budget_, "Also run with one noise source at a time, for an error budget");
    options.count("--seed", seed_, 0, std::numeric_limits<std::uint64_t>::max(),
                  "Seed of the random draws (default 1)");
    options.count("--jobs", jobs_, 1, 1024, "Threads in each process (default: its share of the cores)");
    options.flag("--resume", resume_, "Continue the sweep in --out");
    options.flag("--overwrite", overwrite_, "Replace the sweep in --out");
    options.text("--out", "DIR", out_, "Where the results go; optional with an expectation");
  }

  int run() override {
    Cluster cluster;
    if (cluster.leads()) return lead(cluster);
    try {
      cluster.follow(plan_of(request(), cluster.shared()).plan, static_cast<int>(jobs_));
    } catch (const InputError&) {
      return 0;  // Rank 0 meets the same input and reports it once. Should it not, it does this rank's share.
    }
    return 0;
  }

 private:
  [[nodiscard]] SweepRequest request() const {
    if (resume_ && overwrite_) throw InputError("--resume and --overwrite contradict each other. Give one.");
    SweepRequest request = SweepRequest::load(name_);
    for (const std::string& text : settings_) request.set(Setting::parse(text));
    for (const std::string& text : varied_) request.vary(Axis::parse(Setting::parse(text, "--vary")));
    if (trials_ > 0) request.trials = trials_;
    if (request.trials == 0)
      throw InputError("--trials is required. Give the number of trials for each cell.");
    request.seed = seed_.value_or(request.seed);
    request.budget |= budget_;
    for (const std::string& text : expected_) request.expectations.push_back(Expectation::parse(text));
    if (out_.empty() && (resume_ || overwrite_))
      throw InputError("--out is required with --resume and --overwrite. Give the sweep's folder.");
    if (out_.empty() && request.expectations.empty()) {
      throw InputError(
          "--out is required, unless --expect or the study's 'expect' gives a limit to check. Give one of "
          "them.");
    }
    return request;
  }

  int lead(Cluster& cluster) const {
    const SweepRequest asked = request();
    if (resume_) cluster.share(Journal::stored_in(out_));
    const ResumedPlan resumed = plan_of(asked, cluster.shared());
    const SweepPlan& plan = resumed.plan;
    for (const std::string& text : plan_choices(plan)) print_note(text);
    print_warnings(plan_warnings(plan));
    for (const std::string& note : resumed.notes) print_note(note);
    for (const Expectation& expectation : asked.expectations) expectation.check_metric(plan.metric_names());
    SweepResults results(plan);
    const std::unique_ptr<Journal> journal = open_journal(results);
    if (cluster.size() > 1) print_note(fmt::format("Sharing the trials among {} ranks.", cluster.size()));
    std::vector<Judgement> judgements;
    TrialWarnings warnings;
    try {
      run_trials(cluster, journal.get(), results, warnings);
      print_warnings(warnings.texts());
      judgements = judge(results, asked.expectations);
      if (journal) {
        write_files(out_, {{"report.html", sweep_report(results, asked.description, judgements).html()},
                           {"summary.json", summary_json(results, judgements)}});
      }
    } catch (const InputError& error) {
      if (!journal) throw;
      throw InputError(fmt::format("{} {}", error.what(), kResumeHint));
    }
    print(results, judgements);
    return std::ranges::all_of(judgements, &Judgement::met) ? 0 : kExpectationMissed;
  }

  /// Null without --out.
  std::unique_ptr<Journal> open_journal(SweepResults& results) const {
    if (out_.empty()) return nullptr;
    auto journal = std::make_unique<Journal>(out_,
                                             resume_      ? Journal::Mode::kResume
                                             : overwrite_ ? Journal::Mode::kOverwrite
                                                          : Journal::Mode::kNew,
                                             results);
    print_warnings(journal->warnings());
    if (results.rows() > 0)
      print_note(fmt::format("Resuming after {} of {} trials.", results.rows(), results.plan().rows()));
    std::signal(SIGINT, stop_at_once);
    std::signal(SIGTERM, stop_at_once);
    return journal;
  }

  void run_trials(Cluster& cluster, Journal* journal, SweepResults& results, TrialWarnings& warnings) const {
    const SweepPlan& plan = results.plan();
    Progress progress("trials", plan.rows(), results.rows());
    Dealer dealer(plan, results.rows(), [&](const FinishedBatch& batch) {
      if (journal != nullptr) journal->append(batch);
      for (const Outcome& outcome : batch.outcomes) {
        results.append(outcome);
        warnings.add(outcome);
      }
      progress.update(results.rows());
    });
    if (journal != nullptr) dealer.reuse([&](size_t first) { return journal->kept_rows(first); });
    cluster.lead(plan, dealer, static_cast<int>(jobs_));
    dealer.rethrow();
    if (results.rows() < plan.rows()) {
      throw std::runtime_error(fmt::format("A rank left without returning its trials. {}",
                                           journal != nullptr ? kResumeHint : "Repeat the command."));
    }
    if (journal != nullptr) journal->finish();
  }

  void print(const SweepResults& results, const std::vector<Judgement>& judgements) const {
    for (const auto& [reason, count] : results.reasons())
      print_warnings({fmt::format("{} of {} trials failed: {}", count, results.plan().rows(), reason)});
    const std::string verdicts = expectations_text(results.plan(), judgements);
    if (json && !std::ranges::all_of(judgements, &Judgement::met)) print_note(verdicts);
    print_result(json ? summary_json(results, judgements)
                      : summary_table(results, 60).to_text() + differences_text(results) + verdicts);
  }

  std::string name_;
  std::uint64_t trials_ = 0;
  std::vector<std::string> settings_;
  std::vector<std::string> varied_;
  std::vector<std::string> expected_;
  bool budget_ = false;
  std::optional<std::uint64_t> seed_;
  std::uint64_t jobs_ = 0;
  bool resume_ = false;
  bool overwrite_ = false;
  std::string out_;
};

}  // namespace

std::unique_ptr<Command> make_sweep_command() { return std::make_unique<SweepCommand>(); }

}  // namespace plumbline
