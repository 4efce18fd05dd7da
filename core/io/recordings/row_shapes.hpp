#pragma once

#include "io/text/text.hpp"

// Texts whose rows are not lines, rewritten with a row to a line. A row stays on the line where it began, as
// far as it can, so that messages name the right one. Each gives nothing for a text of another kind.

namespace plumbline {

/// Lists, tuples and arrays as Python, NumPy and URScript print them.
std::optional<Text> without_brackets(const Text& text);

/// Matrices on three or four lines each, perhaps under a stamp or a label.
std::optional<Text> with_matrices_joined(const Text& text);

}  // namespace plumbline
