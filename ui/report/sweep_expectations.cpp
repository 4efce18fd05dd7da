#include "sweep_expectations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/numbers.hpp"
#include "palette.hpp"
#include "sweep_figures.hpp"

namespace plumbline {
namespace {

constexpr size_t kMostProfiles = 8;   ///< That are put in words or drawn; the JSON has all.
constexpr size_t kMostCrossings = 4;  ///< Likewise, for each profile.

/// With as many digits as it takes to show on which side of the limit the value lies.
std::string value_text(const Expectation& expectation, const Verdict& verdict) {
  if (verdict.count == 0) return "none";
  if (expectation.statistic == Expectation::Statistic::kFailed) return fmt::format("{:.0f}", verdict.value);
  for (int digits = 4;; ++digits) {
    std::string text = fmt::format("{:.{}g}", verdict.value, digits);
    if (digits == 17 || expectation.holds_for(parse_number(text).value_or(NAN)) == verdict.met) return text;
  }
}

/// Where there are too many rows, those that are missed come first.
Table verdict_table(const SweepPlan& plan, const std::vector<Judgement>& judgements, size_t most_rows,
                    Naming naming) {
  const AxisColumns axes(plan, naming);
  Table table{"expectations", axes.names()};
  table.columns.insert(table.columns.end(), {"expected", "value", "limit", "trials", "result"});
  for (const Judgement& judgement : judgements) {
    const Expectation& expectation = judgement.expectation;
    for (size_t cell = 0; cell < judgement.verdicts.size(); ++cell) {
      const Verdict& verdict = judgement.verdicts[cell];
      auto& row = table.rows.emplace_back(axes.of(cell));
      row.insert(row.end(),
                 {expectation.quantity, value_text(expectation, verdict),
                  fmt::format("{} {}", expectation.is_upper ? "<=" : ">=", expectation.limit),
                  verdict.count == plan.trials() ? std::to_string(verdict.count)
                                                 : fmt::format("{} of {}", verdict.count, plan.trials()),
                  verdict.met ? "met" : "MISSED"});
    }
  }
  if (table.rows.size() > most_rows) {
    std::ranges::stable_partition(table.rows, [](const auto& row) { return row.back() != "met"; });
    table.rows.resize(most_rows);
    table.rows.emplace_back(table.columns.size(), "")[plan.axes().size()] = kRestNote;
  }
  return table;
}

std::string crossing_text(const std::string& key, const Crossing& crossing) {
  const std::string text = fmt::format("holds {} {} = {:g} and is missed at {:g}",
                                       crossing.met_at < crossing.missed_at ? "up to" : "down to", key,
                                       crossing.met_at, crossing.missed_at);
  return std::isnan(crossing.estimate)
             ? text
             : fmt::format("{}, so it stops holding near {:.3g}", text, crossing.estimate);
}

std::string profile_sentence(const SweepPlan& plan, size_t axis, const Judgement& judgement,
                             const Profile& profile) {
  const std::string& key = plan.axes()[axis].key;
  std::vector<std::string> parts;
  for (size_t i = 0; i < std::min(profile.crossings.size(), kMostCrossings); ++i)
    parts.push_back(crossing_text(key, profile.crossings[i]));
  if (profile.crossings.size() > kMostCrossings) parts.emplace_back("and so on");
  if (parts.empty()) {
    parts.push_back(fmt::format("holds at {} value of {} tried, from {:g} to {:g}",
                                judgement.verdicts[profile.cells[0]].met ? "every" : "no", key,
                                profile.keys.front(), profile.keys.back()));
  }
  const std::string others = cell_label(plan, profile.cells[0], axis);
  return fmt::format("{}{} {}.", others.empty() ? "" : "With " + others + ", ", judgement.expectation.text,
                     fmt::join(parts, "; it "));
}

std::vector<std::string> profile_sentences(const SweepPlan& plan, const std::vector<Judgement>& judgements) {
  std::vector<std::string> sentences;
  const auto axis = numeric_axis(plan);
  if (!axis) return sentences;
  for (const Judgement& judgement : judgements) {
    for (size_t i = 0; i < std::min(judgement.profiles.size(), kMostProfiles); ++i)
      sentences.push_back(profile_sentence(plan, *axis, judgement, judgement.profiles[i]));
    if (judgement.profiles.size() > kMostProfiles) sentences.emplace_back(kRestNote);
  }
  return sentences;
}

std::string replays(const SweepPlan& plan, const std::vector<Judgement>& judgements) {
  std::string text;
  for (const Judgement& judgement : judgements) {
    const auto cell = judgement.worst_cell();
    if (!cell) continue;
    const bool counts_failures = judgement.expectation.statistic == Expectation::Statistic::kFailed;
    text += fmt::format("# the {}\n{}\n",
                        counts_failures ? "first trial that failed, in the cell with the most"
                                        : "worst trial for " + judgement.expectation.quantity,
                        plan.replay_command(*cell, judgement.verdicts[*cell].worst_trial.value_or(0)));
  }
  return text;
}

std::string outcome_sentence(const std::vector<Judgement>& judgements) {
  std::vector<std::string> missed;
  for (const Judgement& judgement : judgements) {
    if (!judgement.met()) missed.push_back(judgement.expectation.text);
  }
  return missed.empty() ? "Every expectation is met." : fmt::format("Missed: {}.", fmt::join(missed, "; "));
}

/// What an expectation limits, as in "p95 of position error".
HandyQuantity limited_quantity(const SweepResults& results, const Expectation& expectation) {
  if (expectation.statistic == Expectation::Statistic::kFailed) return {"failed trials"};
  HandyQuantity quantity = member_quantity(results, results.metric_index(expectation.metric));
  quantity.words = expectation.quantity.substr(0, expectation.quantity.find('(')) + " of " + quantity.words;
  return quantity;
}

Figure limit_figure(const SweepResults& results, size_t axis, const Judgement& judgement) {
  const SweepPlan& plan = results.plan();
  const Expectation& expectation = judgement.expectation;
  const HandyQuantity across = axis_quantity(plan, axis);
  const HandyQuantity up = limited_quantity(results, expectation);
  std::vector<double> keys = judgement.profiles[0].keys;
  for (double& key : keys) key *= across.gain;
  Figure figure{.title = fmt::format("Expected: {} at {} {}", up.words,
                                     expectation.is_upper ? "most" : "least", up.amount(expectation.limit)),
                .x_label = across.label(),
                .y_label = up.label(),
                .log_x = spans_decades(keys),
                .height = 400};
  const double limit = up.gain * expectation.limit;
  std::vector<double> drawn{limit};
  for (size_t i = 0; i < std::min(judgement.profiles.size(), kMostProfiles); ++i) {
    const Profile& profile = judgement.profiles[i];
    Series series{cell_words(plan, profile.cells[0], {axis}), nth_color(i), Series::Style::kMarkedLine, keys};
    if (plan.axes().size() == 2)
      series.color = choice_color(plan, 1 - axis, plan.cells()[profile.cells[0]].values[1 - axis])
                         .value_or(series.color);
    for (const size_t cell : profile.cells) series.y.push_back(up.gain * judgement.verdicts[cell].value);
    std::ranges::copy_if(series.y, std::back_inserter(drawn), [](double y) { return std::isfinite(y); });
    if (profile.crossings.size() == 1 && !std::isnan(profile.crossings[0].estimate)) {
      const double key = profile.crossings[0].estimate;
      figure.markers.push_back({"crosses near " + across.amount(key), across.gain * key, series.color});
    }
    figure.series.push_back(std::move(series));
  }
  figure.log_y = needs_log_axis(figure.series) || (figure.log_x && spans_decades(drawn));
  figure.series.push_back(
      {"limit", Color::kBlack, Series::Style::kDashed, {keys.front(), keys.back()}, {limit, limit}});
  figure.from_zero = std::ranges::min(drawn) >= 0;
  return figure;
}

}  // namespace

std::string expectations_text(const SweepPlan& plan, const std::vector<Judgement>& judgements) {
  if (judgements.empty()) return "";
  std::string text = "\n" + verdict_table(plan, judgements, 60, Naming::kAsInFiles).to_text() + "\n";
  for (const std::string& sentence : profile_sentences(plan, judgements)) text += sentence + "\n";
  return text + replays(plan, judgements) + outcome_sentence(judgements) + "\n";
}

void add_expectations(Document& document, const SweepResults& results,
                      const std::vector<Judgement>& judgements) {
  const SweepPlan& plan = results.plan();
  if (judgements.empty()) return;
  document.heading("Expectations");
  if (std::ranges::all_of(judgements, &Judgement::met))
    document.paragraph(outcome_sentence(judgements));
  else
    document.warning(outcome_sentence(judgements));
  add_long_table(document, verdict_table(plan, judgements, 600, Naming::kInWords));
  for (const std::string& sentence : profile_sentences(plan, judgements)) document.paragraph(sentence);
  if (const auto axis = numeric_axis(plan)) {
    for (const Judgement& judgement : judgements) document.figure(limit_figure(results, *axis, judgement));
  }
  if (const std::string commands = replays(plan, judgements); !commands.empty()) document.code(commands);
}

}  // namespace plumbline
