#pragma once

#include <string_view>

#include "bitfold/common/error.hpp"

namespace bitfold {

/// Runs `action`, and puts `place` in front of the message of any InputError.
template <class Action>
auto at_place(std::string_view place, const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    throw InputError("{}: {}", place, error.what());
  }
}

}  // namespace bitfold
