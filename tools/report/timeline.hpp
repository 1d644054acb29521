#pragma once

#include "platform/run/run.hpp"

namespace bitfold {

/// A run's spans in the Trace Event Format, which Perfetto and Chromium's about:tracing open.
std::string timeline_text(const Program& program, const std::vector<Span>& spans);

}  // namespace bitfold
