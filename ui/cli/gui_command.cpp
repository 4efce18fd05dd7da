#include <fmt/format.h>

#include "gui/gui.hpp"
#include "plumbline/error.hpp"
#include "scenario_options.hpp"

namespace plumbline {
namespace {

class GuiCommand : public Command {
 public:
  void declare(Options& options) override {
    options.text("SCENARIO", "", gui_.scenario,
                 "A file, or a name from 'plumbline scenarios' (default head_shake)");
    scenario_.declare(options, true);
    options.text("--at", "SECONDS", at_, "Start paused at this time; past the end is the last tick");
    options.text("--screenshot", "FILE.png", gui_.screenshot,
                 "Render the whole window to this file and exit");
    options.text("--record", "FILE.gif", gui_.record,
                 "Record the view and the plots to this file, from --at on, and exit");
    options.text("--until", "SECONDS", until_, "End the recording at this time (default: with the run)");
    options.text("--speed", "X", speed_, "Seconds of the run in each of the playback (default 1)");
    options.repeated("--hide", "NAME", gui_.hide, "Hide this entry of the legends; may be repeated");
    options.repeated("--pin", "KEY=VALUE", gui_.pin,
                     "Compare with a run that differs in this key; may be repeated");
    options.count("--trials", gui_.trials, 1, 10000, "Start a Monte Carlo run of this many trials");
    options.flag("--talk", gui_.talk, "Give the side panel's room to the plots");
    options.text("--size", "W,H", size_, "The window's size before scaling (default 1280,720)");
    options.text("--scale", "X", scale_, "Pixels for each of a normal screen's (default: the screen's own)");
    options.flag("--benchmark", gui_.benchmark, "Print the frame rate and exit");
  }

  int run() override {
    gui_.settings = scenario_.settings;
    gui_.trial = scenario_.trial_id();
    gui_.at = number_of("--at", at_);
    if (gui_.at.value_or(0) < 0) throw InputError("--at is negative. Give a time of 0 or more.");
    read_playback();
    gui_.scale = number_of("--scale", scale_).value_or(0);
    if (!scale_.empty() && (gui_.scale < 0.5 || gui_.scale > 4))
      throw InputError("--scale must be from 0.5 to 4.");
    const auto size = numbers_of("--size", size_, 2, "W,H in pixels");
    if (std::ranges::min(size) < 480 || std::ranges::max(size) > 4096)
      throw InputError("--size must be from 480 to 4096 each way.");
    gui_.width = static_cast<int>(size[0]);
    gui_.height = static_cast<int>(size[1]);
#ifdef PLUMBLINE_WITH_GUI
    const GuiResult result = run_gui(gui_);
    if (!result.error.empty()) throw InputError(result.error);
    if (json || gui_.benchmark) print_result(result.json);
    return 0;
#else
    throw InputError(
        std::string("This build has no window; configure with -DPLUMBLINE_GUI=ON for a display. ") +
        kHeadlessCommands);
#endif
  }

 private:
  void read_playback() {
    gui_.speed = number_of("--speed", speed_).value_or(1);
    if (gui_.speed < kSpeeds.least || gui_.speed > kSpeeds.most)
      throw InputError(fmt::format("--speed must be from {} to {}.", kSpeeds.least, kSpeeds.most));
    gui_.until = number_of("--until", until_);
    if (gui_.until && gui_.record.empty())
      throw InputError("--until ends a recording. Add --record FILE.gif.");
    if (gui_.until && *gui_.until <= gui_.at.value_or(0))
      throw InputError("--until must be later than the start, which is --at or 0.");
    if (gui_.record.empty()) return;
    if (!gui_.screenshot.empty() || gui_.benchmark || gui_.trials)
      throw InputError("--record does not go with --screenshot, --benchmark or --trials. Run them apart.");
    check_output_folder(std::filesystem::path(gui_.record).parent_path());
  }

  GuiOptions gui_;
  ScenarioOptions scenario_;
  std::string at_;
  std::string until_;
  std::string speed_;
  std::string size_ = "1280,720";
  std::string scale_;
};

}  // namespace

std::unique_ptr<Command> make_gui_command() { return std::make_unique<GuiCommand>(); }

}  // namespace plumbline
