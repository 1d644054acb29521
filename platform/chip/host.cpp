#include "platform/chip/host.hpp"

#include <fmt/core.h>

#include "hw/model/payload_setup.hpp"

namespace bitfold {

Host::Host(const sc_core::sc_module_name& name, const Architecture& arch,
           InterruptController& interrupts, Software software)
    : sc_module(name), period_(arch), interrupts_(interrupts), software_(std::move(software)) {
  SC_THREAD(run_software);
  set_stack_size(8 << 20);  // Whole networks run on this stack.
}

// The kernel would turn an exception into a report, and lose its type.
void Host::run_software() {
  try {
    software_(*this);
  } catch (const sc_core::sc_unwind_exception&) {
    throw;
  } catch (...) {
    failure_ = std::current_exception();
  }
  finished_ = true;
}

void Host::require_finished() const {
  if (failure_) std::rethrow_exception(failure_);
  if (!finished_) throw std::runtime_error("the host waits for an interrupt that never comes");
}

void Host::transport(tlm::tlm_command command, uint64_t address, std::span<uint8_t> data) {
  model::prepare_payload(payload_, command, address, data);
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): a reference would move on.
  const sc_core::sc_time start = sc_core::sc_time_stamp();
  sc_core::sc_time delay;
  socket->b_transport(payload_, delay);
  if (delay != sc_core::SC_ZERO_TIME) wait(delay);
  traffic_.busy_cycles += period_.cycles_in(sc_core::sc_time_stamp() - start);
  traffic_.bytes += data.size();
  if (payload_.is_response_error()) {
    throw std::runtime_error(fmt::format("bus {} of {} bytes at {:#x}: {}",
                                         payload_.is_write() ? "write" : "read", data.size(),
                                         address, payload_.get_response_string()));
  }
}

void Host::write(uint64_t address, std::span<const uint8_t> data) {
  // The payload has no const pointer; a target does not change the data of a write.
  transport(tlm::TLM_WRITE_COMMAND, address, {const_cast<uint8_t*>(data.data()), data.size()});
}

void Host::read(uint64_t address, std::span<uint8_t> data) {
  transport(tlm::TLM_READ_COMMAND, address, data);
}

void Host::peek(uint64_t address, std::span<uint8_t> data) {
  model::prepare_payload(payload_, tlm::TLM_READ_COMMAND, address, data);
  if (socket->transport_dbg(payload_) != data.size()) {
    throw std::runtime_error(
        fmt::format("debug read of {} bytes at {:#x} failed", data.size(), address));
  }
}

uint32_t Host::wait_for_interrupt() {
  waiting_ = true;
  const uint32_t pe = interrupts_.take_next();
  waiting_ = false;
  return pe;
}

std::span<uint8_t> Host::memory() {
  if (memory_.empty()) {
    model::prepare_payload(payload_, tlm::TLM_WRITE_COMMAND, 0, {});
    tlm::tlm_dmi dmi;
    if (!socket->get_direct_mem_ptr(payload_, dmi))
      throw std::runtime_error("there is no memory at address 0");
    memory_ = {dmi.get_dmi_ptr(), dmi.get_end_address() + 1};
  }
  return memory_;
}

Bus::Traffic Host::traffic() const {
  return {period_.cycles_in(sc_core::sc_time_stamp()), traffic_.busy_cycles, traffic_.bytes};
}

void Host::mark(uint64_t sample, uint64_t layer) {
  if (!origin_) origin_ = sc_core::sc_time_stamp();
  sample_ = sample;
  layer_ = layer;
}

std::vector<model::Probe> Host::probes() const {
  return {{"cycle", 64,
           [this] {
             return period_.cycles_in(sc_core::sc_time_stamp() -
                                      origin_.value_or(sc_core::SC_ZERO_TIME));
           }},
          {"sample", 32, [this] { return sample_; }},
          {"layer", 16, [this] { return layer_; }},
          {"waiting", 1, [this] { return waiting_; }}};
}

}  // namespace bitfold
