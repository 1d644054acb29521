#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "bitfold/model/pe_setup.hpp"
#include "bitfold/simulator/trace_options.hpp"
#include "bitfold/spec/config.hpp"
#include "platform/chip/processor.hpp"

namespace bitfold {

namespace model {
class PePins;
}

/// Builds PE `number` as a module called `name`.
using PeFactory = std::function<std::unique_ptr<model::PePins>(const char* name, uint32_t number,
                                                               const model::PeSetup&)>;

struct ChipOptions {
  model::Level level = model::Level::kTlm;
  std::optional<TraceOptions> trace;
  PeFactory make_pe;                    ///< Empty: model::Pe.
  std::vector<uint32_t> clocked_pes{};  ///< At the cycle level, whatever `level` is.
  bool timeline = false;                ///< Record spans in detail.
};

/// Elaborates a chip with `pe_count` PEs, and runs `software` on its host to the end. SystemC
/// allows that once a process; see run_workers. While it traces, it defers signals, which only a
/// worker may do; see DeferredSignals.
void simulate_chip(const Config& config, uint32_t pe_count, const ChipOptions& options,
                   const Software& software);

}  // namespace bitfold
