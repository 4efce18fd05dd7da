#include "command_line.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include <nlohmann/json.hpp>
#include "io/text/json.hpp"
#include "io/text/key_file.hpp"
#include "io/text/numbers.hpp"
#include "plumbline/files.hpp"

namespace plumbline {

namespace {

std::uint64_t whole_number(const std::string& name, const std::string& text, std::uint64_t least,
                           std::uint64_t most) {
  if (const auto value = parse_whole_number(text); value && *value >= least && *value <= most) return *value;
  throw InputError(fmt::format("{} is {}, but must be a whole number from {} to the limit of {}.", name,
                               quote(text), least, most));
}

}  // namespace

void Options::text(const std::string& name, const std::string& type, std::string& value,
                   const std::string& help, bool required) {
  app_.add_option(name, value, help)->type_name(type)->required(required);
}

void Options::repeated(const std::string& name, const std::string& type, std::vector<std::string>& values,
                       const std::string& help) {
  app_.add_option_function<std::string>(
          name, [&values](const std::string& value) { values.push_back(value); }, help)
      ->type_name(type)
      ->trigger_on_parse();
}

void Options::choice(const std::string& name, std::string& value, const std::vector<std::string>& choices,
                     const std::string& help) {
  value = choices.front();
  const auto set = [&value, name, choices](const std::string& text) {
    if (std::ranges::find(choices, text) == choices.end()) {
      throw InputError(fmt::format("{} is {}, but must be one of: {}.{}", name, quote(text),
                                   fmt::join(choices, ", "), suggest(text, choices)));
    }
    value = text;
  };
  app_.add_option_function<std::string>(name, set, help)
      ->type_name(fmt::format("{}", fmt::join(choices, "|")));
}

void Options::count(const std::string& name, std::uint64_t& value, std::uint64_t least, std::uint64_t most,
                    const std::string& help) {
  app_.add_option_function<std::string>(
          name, [=, &value](const std::string& text) { value = whole_number(name, text, least, most); }, help)
      ->type_name("N");
}

void Options::count(const std::string& name, std::optional<std::uint64_t>& value, std::uint64_t least,
                    std::uint64_t most, const std::string& help) {
  app_.add_option_function<std::string>(
          name, [=, &value](const std::string& text) { value = whole_number(name, text, least, most); }, help)
      ->type_name("N");
}

void Options::flag(const std::string& name, bool& value, const std::string& help) {
  app_.add_flag(name, value, help);
}

std::vector<double> numbers_of(const std::string& option, const std::string& text, size_t count,
                               const std::string& form) {
  std::vector<double> numbers;
  for (const std::string& part : split(text, ',')) numbers.push_back(parse_number(part).value_or(NAN));
  if (numbers.size() != count ||
      !std::ranges::all_of(numbers, [](double number) { return std::abs(number) < 1e12; })) {
    throw InputError(fmt::format("{} is {}, but must be {}.", option, quote(text), form));
  }
  return numbers;
}

std::optional<double> number_of(const std::string& option, const std::string& text) {
  if (text.empty()) return std::nullopt;
  return numbers_of(option, text, 1, "a number")[0];
}

void print_result(const std::string& text) { std::fputs(text.c_str(), stdout); }
void print_note(const std::string& text) { std::fputs((text + "\n").c_str(), stderr); }

void print_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) print_note("warning: " + warning);
}

namespace {

/// Refuses the first word that no command or option claimed, with the nearest name that exists.
void refuse_extras(const CLI::App& app, const CLI::App* chosen) {
  const std::vector<std::string> extras = app.remaining(true);
  if (extras.empty()) return;
  std::vector<std::string> names;
  if (chosen == nullptr) {
    for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
  } else if (extras[0].starts_with('-')) {
    for (const CLI::Option* option : chosen->get_options()) names.push_back(option->get_name());
  }
  throw InputError(fmt::format("{} is not {}.{} See --help.", quote(extras[0]),
                               chosen == nullptr ? "a command" : "expected here",
                               suggest(extras[0].substr(0, extras[0].find('=')), names)));
}

}  // namespace

int run_command_line(int argc, char** argv, const std::vector<CommandEntry>& entries) {
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit then fails the write, as a full disk does.
  CLI::App app(
      "Finds where a SLAM device sits on a robot, keeps the robot's footprint right, and simulates both.",
      "plumbline");
  app.set_version_flag("--version", "plumbline " + version());
  app.footer(
      "'plumbline COMMAND --help' shows a command's options and an example.\n"
      "Exit status: 0 done; 2 bad input; 3 the data cannot give an answer; 4 an expectation is missed; "
      "1 our own failure.");
  app.allow_extras()->require_subcommand(0, 1);
  app.get_formatter()->column_width(36);
  std::vector<std::pair<CLI::App*, std::unique_ptr<Command>>> commands;
  for (const CommandEntry& entry : entries) {
    auto& [parser, command] =
        commands.emplace_back(app.add_subcommand(entry.name, entry.summary), entry.make());
    Options options(*parser);
    command->declare(options);
    options.flag("--json", command->json, "Print one JSON object and nothing else");
    parser->footer(fmt::format("Example:\n  {}", entry.example));
  }
  const auto fail = [&](int status, const std::string& message) {
    print_note("plumbline: " + message);
    if (std::ranges::any_of(argv, argv + argc, [](std::string_view word) { return word == "--json"; })) {
      print_result(json_line({{"format", kFormat}, {"error", message}}));
    }
    return status;
  };
  const auto chosen = [&] { return app.get_subcommands().empty() ? nullptr : app.get_subcommands().front(); };
  try {
    try {
      app.parse(argc, argv);
    } catch (const CLI::RequiredError&) {
      refuse_extras(app, chosen());  // A misspelt option is the likelier cause.
      throw;
    }
    refuse_extras(app, chosen());
    for (auto& [parser, command] : commands) {
      if (parser != chosen()) continue;
      const int status = command->run();
      return std::fflush(stdout) == 0 ? status : fail(2, "Cannot write to standard output.");
    }
    print_note(app.help());
    return 2;
  } catch (const CLI::Success& done) {
    return app.exit(done);
  } catch (const CLI::ParseError& error) {
    return fail(2, fmt::format("{}. See --help.", error.what()));
  } catch (const InputError& error) {
    return fail(2, error.what());
  } catch (const NoAnswer& error) {
    return fail(3, error.what());
  } catch (const std::bad_alloc&) {
    return fail(1, "Out of memory. Use a smaller input, or allow the program more.");
  } catch (const std::exception& error) {
    return fail(1, error.what());
  }
}

}  // namespace plumbline
