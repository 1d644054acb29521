#pragma once

#include <optional>
#include <systemc>

namespace bitfold {

/// sc_start, for `duration` or until nothing is left to do.
void run_kernel(const std::optional<sc_core::sc_time>& duration = {});

}  // namespace bitfold
