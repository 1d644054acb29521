#pragma once

#include "bitfold/model.hpp"
#include "platform/chip/pe_setups.hpp"
#include "platform/chip/simulation.hpp"

namespace bitfold {

/// The top module of a chip of either topology.
class Design : public sc_core::sc_module {
 public:
  using sc_module::sc_module;

  /// The time of cycle 0, once that has come.
  virtual std::optional<sc_core::sc_time> origin() const = 0;

  /// Throws what its software threw, or that it is still waiting.
  virtual void require_finished() const = 0;
};

/// Elaborates what `build` makes, and runs it to the end. The design is never destroyed, because
/// the kernel takes quadratic time to unregister a large one.
void simulate_design(const Architecture& arch, const std::optional<TraceOptions>& trace,
                     const std::function<const Design*()>& build);

/// PE `number` of a chip, as a child of the module that is being built.
std::unique_ptr<model::PePins> make_chip_pe(const PeSetups& setups, const ChipOptions& options,
                                            uint32_t number);

}  // namespace bitfold
