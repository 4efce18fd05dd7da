#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include "command_line.hpp"
#include "io/text/json.hpp"
#include "plumbline/files.hpp"
#include "report/reproduce/reproduce.hpp"

namespace plumbline {
namespace {

class ReproduceCommand : public Command {
 public:
  void declare(Options& options) override {
    options.text("--out", "DIR", out_, "Where the results go (default: results)");
  }

  int run() override {
    check_output_folder(out_);
    const Document document = reproduce(print_note);
    OutputFiles files = document.attachments();
    files.push_back({"README.md", document.markdown()});
    files.push_back({"report.html", document.html()});
    write_files(out_, files);
    const std::string report = (std::filesystem::path(out_) / "report.html").string();
    print_result(
        json ? json_line(
                   {{"format", kFormat}, {"version", version()}, {"seed", kReportSeed}, {"report", report}})
             : fmt::format("Wrote {} and {} files beside it.\n", report, files.size() - 1));
    return 0;
  }

 private:
  std::string out_ = "results";
};

}  // namespace

std::unique_ptr<Command> make_reproduce_command() { return std::make_unique<ReproduceCommand>(); }

}  // namespace plumbline
