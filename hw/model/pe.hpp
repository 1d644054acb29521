#pragma once

#include <memory>
#include <systemc>
#include <tlm>

#include "bitfold/hw/model/pe_setup.hpp"
#include "bitfold/hw/model/probe.hpp"

namespace bitfold::model {

/// The pins of a PE, whatever is behind them.
class PePins : public sc_core::sc_module {
 public:
  /// TLM-2.0 base protocol. Addresses start at 0; see AddressMap.
  tlm::tlm_target_socket<> socket{"socket"};
  /// High while STATUS.DONE and IRQ_ENABLE.DONE are both set.
  sc_core::sc_out<bool> irq{"irq"};

 protected:
  explicit PePins(const sc_core::sc_module_name& name) : sc_module(name) {}
};

/// A processing element at either level.
class Pe : public PePins, public Probed {
 public:
  Pe(const sc_core::sc_module_name& name, const PeSetup& setup);
  ~Pe() override;

  std::vector<Probe> probes() const override;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace bitfold::model
