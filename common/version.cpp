#include "bitfold/common/version.hpp"

namespace bitfold {

std::string_view version() {
  return BITFOLD_VERSION;
}

}  // namespace bitfold
