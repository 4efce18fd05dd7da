#include <nlohmann/json.hpp>

#include "command_line.hpp"
#include "engine/scenario.hpp"
#include "io/text/json.hpp"
#include "plumbline/error.hpp"
#include "report/document.hpp"
#include "sweep/study_file.hpp"

namespace plumbline {
namespace {

class ScenariosCommand : public Command {
 public:
  void declare(Options& options) override {
    options.text("NAME", "", name_, "The scenario or study to print; without it, all are listed");
    options.repeated("--set", "KEY=VALUE", settings_, "Change a key in the copy; may be repeated");
    options.text("--out", "FILE", out_, "Write the copy to this new file");
  }

  int run() override {
    if (name_.empty()) return list();
    if (kStudies.has(name_) && !settings_.empty())
      throw InputError("--set is for scenarios. Edit the study's copy instead.");
    const std::string yaml = kStudies.has(name_)
                                 ? read_text(kStudies.find(name_)).content
                                 : Scenario(ScenarioSource::load(name_).with(settings_)).to_yaml();
    if (!out_.empty()) {
      std::error_code error;
      if (std::filesystem::exists(out_, error))
        throw InputError(out_ + ": the file exists. Delete it, or choose another name.");
      write_file(out_, yaml);
    }
    if (json)
      print_result(json_line({{"format", kFormat}, {"yaml", yaml}}));
    else if (out_.empty())
      print_result(yaml);
    return 0;
  }

 private:
  [[nodiscard]] int list() const {
    if (!out_.empty() || !settings_.empty())
      throw InputError("--out and --set need a NAME. Run 'plumbline scenarios' for the list.");
    std::string text;
    Json object{{"format", kFormat}};
    for (const auto& [shipped, plural] : {std::pair(kScenarios, "scenarios"), {kStudies, "studies"}}) {
      Table table{.columns = {shipped.kind, "what it is"}};
      object[plural] = Json::object();
      for (const std::string& name : shipped.names()) {
        table.rows.push_back({name, KeyFile::read(shipped.find(name)).word("description")});
        object[plural][name] = table.rows.back()[1];
      }
      text += (text.empty() ? "" : "\n") + table.to_text();
    }
    print_result(json ? json_line(object) : text);
    return 0;
  }

  std::string name_;
  std::vector<std::string> settings_;
  std::string out_;
};

}  // namespace

std::unique_ptr<Command> make_scenarios_command() { return std::make_unique<ScenariosCommand>(); }

}  // namespace plumbline
