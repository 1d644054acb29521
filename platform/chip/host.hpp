#pragma once

#include <exception>
#include <optional>
#include <systemc>
#include <tlm>

#include <tlm_utils/simple_initiator_socket.h>

#include "bitfold/model/probe.hpp"
#include "platform/chip/interrupt_controller.hpp"
#include "platform/chip/processor.hpp"

namespace bitfold {

/// Runs native software in a thread. Only its bus accesses and its waiting take simulated time;
/// the cost model prices its arithmetic apart.
class Host : public sc_core::sc_module, public Processor, public model::Probed {
 public:
  tlm_utils::simple_initiator_socket<Host> socket{"socket"};

  SC_HAS_PROCESS(Host);
  Host(const sc_core::sc_module_name& name, const Architecture& arch,
       InterruptController& interrupts, Software software);

  void write(uint64_t address, std::span<const uint8_t> data) override;
  void read(uint64_t address, std::span<uint8_t> data) override;
  void peek(uint64_t address, std::span<uint8_t> data) override;
  uint32_t wait_for_interrupt() override;
  std::span<uint8_t> memory() override;
  Traffic traffic() const override;
  void mark(uint64_t sample, uint64_t layer) override;

  /// The time of the first mark.
  std::optional<sc_core::sc_time> origin() const { return origin_; }

  /// Throws what the software threw, or that it is still waiting.
  void require_finished() const;

  std::vector<model::Probe> probes() const override;

 private:
  void run_software();
  void transport(tlm::tlm_command command, uint64_t address, std::span<uint8_t> data);

  const model::ClockPeriod period_;
  InterruptController& interrupts_;
  Software software_;
  tlm::tlm_generic_payload payload_;
  std::span<uint8_t> memory_;
  Traffic traffic_;
  std::optional<sc_core::sc_time> origin_;
  uint64_t sample_ = 0;
  uint64_t layer_ = 0;
  bool waiting_ = false;
  bool finished_ = false;
  std::exception_ptr failure_;
};

}  // namespace bitfold
