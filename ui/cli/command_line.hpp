#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace plumbline {

/// The data cannot give an answer, or the goal cannot be reached: exit status 3.
class NoAnswer : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// One command's options. It hides CLI11, which costs nine seconds in every file that includes it.
class Options {
 public:
  explicit Options(CLI::App& app) : app_(app) {}

  /// A name without dashes is a positional argument. `type` is what the help calls the value.
  void text(const std::string& name, const std::string& type, std::string& value, const std::string& help,
            bool required = false);
  void repeated(const std::string& name, const std::string& type, std::vector<std::string>& values,
                const std::string& help);
  /// The first choice is the default.
  void choice(const std::string& name, std::string& value, const std::vector<std::string>& choices,
              const std::string& help);
  void count(const std::string& name, std::uint64_t& value, std::uint64_t least, std::uint64_t most,
             const std::string& help);
  void count(const std::string& name, std::optional<std::uint64_t>& value, std::uint64_t least,
             std::uint64_t most, const std::string& help);
  void flag(const std::string& name, bool& value, const std::string& help);

 private:
  CLI::App& app_;
};

class Command {
 public:
  virtual ~Command() = default;
  virtual void declare(Options& options) = 0;
  /// Does the work, and returns the exit status. Throws InputError or NoAnswer.
  virtual int run() = 0;

  bool json = false;  ///< Set by --json.
};

struct CommandEntry {
  const char* name;
  const char* summary;
  const char* example;
  std::unique_ptr<Command> (*make)();
};

/// Parses the arguments, runs the chosen command and turns what goes wrong into a message and an exit status.
int run_command_line(int argc, char** argv, const std::vector<CommandEntry>& entries);

/// `count` comma-separated finite numbers from an option's value; `form` shows the user what was expected.
std::vector<double> numbers_of(const std::string& option, const std::string& text, size_t count,
                               const std::string& form);
/// An option's single number; nothing if the option was not given.
std::optional<double> number_of(const std::string& option, const std::string& text);

void print_result(const std::string& text);
void print_note(const std::string& text);
void print_warnings(const std::vector<std::string>& warnings);

}  // namespace plumbline
