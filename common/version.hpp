#pragma once

#include <string_view>

namespace bitfold {

std::string_view version();

}  // namespace bitfold
