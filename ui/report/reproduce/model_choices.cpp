#include "reproduce.hpp"

namespace plumbline {

void add_model_choices(Report& report) {
  Document& document = report.body;
  document.heading("Table I, and what the papers leave open");
  const Scenario two_way(ScenarioSource::load("two_way"));
  Table noise{"table-1", {"key", "value", "unit", "meaning"}};
  for (const char* key :
       {"noise.joint_angle", "noise.device_position", "noise.device_orientation", "noise.floor_point",
        "noise.odometry_gamma1", "noise.odometry_gamma2", "noise.odometry_bias", "noise.odometry_spread"}) {
    const Field& field = two_way.schema().find(key);
    noise.rows.push_back({key, field.get(), field.unit, field.help});
  }
  document.paragraph(
      "An axis error is the angle between the true and the estimated axis, and drift "
      "is the "
      "horizontal distance between the true and the estimated foot.");
  document.begin_fold("The paper's noise levels");
  document.table(noise);
  document.end_fold();
  Table choices{"choices", {"scenario", "choice", "keys"}};
  const auto add = [&](const std::string& name, const std::string& choice,
                       const std::vector<std::string>& keys) {
    const Scenario scenario(ScenarioSource::load(name));
    std::string values;
    for (const std::string& key : keys)
      values += (values.empty() ? "" : "; ") + key + " = " + scenario.schema().find(key).get();
    choices.rows.push_back({name, choice, values});
  };
  add("two_way", "The order of the four moves, with one reading at each pose, at rest.",
      {"motion.yaw", "motion.pitch", "motion.settle_time"});
  add("horizontal", "Turns come before drives, with the head still and one pose at each of the five stops.",
      {"motion.turns", "motion.drives", "floor_readings"});
  add("horizontal",
      "The command is ramped first. Eq. 18's acceleration then closes the gap to it in one tick, unclamped.",
      {"base.acceleration", "base.turn_acceleration"});
  add("head_shake", "Encoders report the angle of a fixed time ago.",
      {"noise.joint_lag", "noise.joint_jitter", "noise.joint_filter"});
  add("head_shake", "The head follows two sines, chosen with the lag to give the paper's uncorrected drift.",
      {"head_pitch.mean", "head_pitch.amplitude", "head_pitch.frequency", "head_yaw.amplitude",
       "head_yaw.frequency"});
  add("head_shake", "The device reports on every tick, and does not drift.",
      {"device.rate", "noise.device_position_drift", "noise.device_scale_error", "noise.device_latency"});
  add("head_shake",
      "Corrections use a fitted floor plane. One floor reading is 0.017 rad off, which would break both "
      "papers' claims.",
      {"noise.floor_plane", "device.floor_refit_period"});
  document.begin_fold("Our choices where the papers are silent");
  document.table(choices);
  document.end_fold();
}

}  // namespace plumbline
