#pragma once

#include "command_line.hpp"

namespace plumbline {

/// The command with --estimator and --estimator-timeout. The programs are registered while it runs.
std::unique_ptr<Command> with_estimator_options(std::unique_ptr<Command> command);

}  // namespace plumbline
