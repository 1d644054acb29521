#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "bitfold/hw/model/pe_setup.hpp"
#include "bitfold/hw/spec/config.hpp"
#include "bitfold/platform/chip/processor.hpp"
#include "bitfold/platform/trace/trace_options.hpp"

namespace bitfold {

namespace model {
class PePins;
}

/// Builds PE `number` as a module called `name`.
using PeFactory = std::function<std::unique_ptr<model::PePins>(const char* name, uint32_t number,
                                                               const model::PeSetup&)>;

struct SimulationOptions {
  model::Level level = model::Level::kTlm;
  std::optional<TraceOptions> trace;
  PeFactory make_pe;  ///< Empty: model::Pe.
};

/// Elaborates a chip with `pe_count` PEs, and runs `software` on its host to the end. SystemC
/// allows that once a process; see run_workers.
void simulate(const Config& config, uint32_t pe_count, const SimulationOptions& options,
              const Software& software);

}  // namespace bitfold
