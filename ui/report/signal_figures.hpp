#pragma once

#include "engine/recorded_run.hpp"
#include "figure.hpp"

namespace plumbline {

/// The signals whose panel starts with these words, against time, as they were recorded.
Figure panel_figure(const Trace& trace, std::string_view panel);

/// The curves' magnitudes on a logarithmic axis. Noisy curves would cover each other there, so they are drawn
/// as their largest value in each short span of time, which a note then states.
Figure logarithmic(Figure figure);

/// What it takes to tell a figure's curves apart: the figure itself, or its logarithmic form if small values
/// would lie on the axis. Signed curves get both, since that form loses the sign.
/// Errors between bounds get a second figure without a start that flattens the rest.
std::vector<Figure> readable_forms(Figure figure);

}  // namespace plumbline
