#pragma once

#include <stdexcept>

namespace plumbline {

/// A file, key or option that the caller must mend. The message names the place and the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace plumbline
