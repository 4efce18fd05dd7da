#include "estimator_options.hpp"

#include <fmt/format.h>

#include <list>

#include "engine/external/programs.hpp"

namespace plumbline {
namespace {

constexpr double kLongestTimeout = 86'400;  ///< s; a day at a debugger's breakpoint.

class WithEstimators : public Command {
 public:
  explicit WithEstimators(std::unique_ptr<Command> command) : command_(std::move(command)) {}

  void declare(Options& options) override {
    command_->declare(options);
    options.repeated("--estimator", "NAME=COMMAND", assignments_,
                     "Your own program, as a correction or as method=NAME; may be repeated");
    options.text(
        "--estimator-timeout", "SECONDS", timeout_,
        fmt::format("The longest wait for each of its answers (default {})", Program::kDefaultTimeout));
  }

  int run() override {
    const double timeout = number_of("--estimator-timeout", timeout_).value_or(Program::kDefaultTimeout);
    if (timeout <= 0 || timeout > kLongestTimeout)
      throw InputError(fmt::format("--estimator-timeout must be above 0 and at most {} s.", kLongestTimeout));
    std::list<ProgramRegistration> registered;
    for (const std::string& assignment : assignments_) {
      Program program = Program::parse(assignment);
      program.timeout = timeout;
      registered.emplace_back(program);
    }
    command_->json = json;
    const int status = command_->run();
    print_warnings(unused_program_warnings());
    return status;
  }

 private:
  std::unique_ptr<Command> command_;
  std::vector<std::string> assignments_;
  std::string timeout_;
};

}  // namespace

std::unique_ptr<Command> with_estimator_options(std::unique_ptr<Command> command) {
  return std::make_unique<WithEstimators>(std::move(command));
}

}  // namespace plumbline
