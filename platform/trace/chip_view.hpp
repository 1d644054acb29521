#pragma once

#include <vector>

#include "bitfold/model/probe.hpp"
#include "platform/trace/save_file.hpp"

namespace bitfold {

/// With the radix that suits each.
std::vector<WaveVariable> wave_variables(const std::vector<model::Probe>& probes);

/// A screenful of the signals of a chip's trace: all of a few, or else the host, the bus or the
/// first tasks, router and cluster, the busy lines, and the way of one product through the first CU
/// that is traced.
std::vector<WaveView::Group> chip_view(const std::vector<WaveVariable>& variables);

}  // namespace bitfold
