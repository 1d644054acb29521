// One PE in a platform that is not bitfold's: its own initiator, and its own time resolution.
// The same product runs through blocking and non-blocking transport, at both levels.

#include <iostream>
#include <list>

#include <bitfold/compiler.hpp>
#include <bitfold/model.hpp>
#include <tlm_utils/simple_initiator_socket.h>

namespace {

using bitfold::model::Level;

/// Runs bitfold's driver, and turns its accesses into transactions for a single PE.
class Initiator : public sc_core::sc_module, public bitfold::Bus {
 public:
  std::vector<int32_t> sums = std::vector<int32_t>(3);
  uint64_t busy_cycles = 0;

  SC_HAS_PROCESS(Initiator);
  Initiator(const sc_core::sc_module_name& name, const bitfold::Image& image, Level level,
            bool blocking)
      : sc_module(name),
        image_(image),
        map_(image.config.arch),
        blocking_(blocking),
        pe_("pe", {image.config.arch, level}),
        memory_(map_.region_bytes()) {
    socket_.register_nb_transport_bw(this, &Initiator::nb_transport_bw);
    socket_.bind(pe_.socket);
    pe_.irq.bind(irq_);
    SC_THREAD(multiply);
  }

  void write(uint64_t address, std::span<const uint8_t> data) override {
    std::vector<uint8_t> copy(data.begin(), data.end());
    transport(prepare(tlm::TLM_WRITE_COMMAND, address, copy));
  }
  void read(uint64_t address, std::span<uint8_t> data) override {
    transport(prepare(tlm::TLM_READ_COMMAND, address, data));
  }
  void peek(uint64_t address, std::span<uint8_t> data) override {
    socket_->transport_dbg(prepare(tlm::TLM_READ_COMMAND, address, data));
  }
  uint32_t wait_for_interrupt() override {
    while (!irq_.read()) wait(irq_.posedge_event());
    return 0;
  }
  std::span<uint8_t> memory() override { return memory_; }
  Traffic traffic() const override { return {}; }

 private:
  void multiply() {
    bitfold::Driver driver(image_, *this);
    const std::vector<uint8_t> inputs{5, static_cast<uint8_t>(-3)};
    driver.multiply(0, {.values = inputs, .count = 1, .is_signed = true}, sums);
    busy_cycles = driver.activity()[0].counters.busy_cycles;
  }

  tlm::tlm_generic_payload& prepare(tlm::tlm_command command, uint64_t address,
                                    std::span<uint8_t> data) {
    payload_.set_command(command);
    payload_.set_address(address - bitfold::pe_base(map_, 0));
    payload_.set_data_ptr(data.data());
    payload_.set_data_length(data.size());
    payload_.set_streaming_width(data.size());
    payload_.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
    return payload_;
  }

  void transport(tlm::tlm_generic_payload& payload) {
    sc_core::sc_time delay(2, sc_core::SC_NS);
    tlm::tlm_phase phase = tlm::BEGIN_REQ;
    if (blocking_) {
      socket_->b_transport(payload, delay);
    } else if (socket_->nb_transport_fw(payload, phase, delay) != tlm::TLM_COMPLETED) {
      wait(responded_);
      delay = sc_core::SC_ZERO_TIME;
    }
    wait(delay + sc_core::sc_time(1, sc_core::SC_NS));
    if (payload.is_response_error()) SC_REPORT_ERROR(name(), payload.get_response_string().c_str());
  }

  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& /*payload*/, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) {
    if (phase != tlm::BEGIN_RESP) return tlm::TLM_ACCEPTED;
    responded_.notify(delay);
    return tlm::TLM_COMPLETED;
  }

  const bitfold::Image& image_;
  const bitfold::AddressMap map_;
  const bool blocking_;
  bitfold::model::Pe pe_;
  std::vector<uint8_t> memory_;
  tlm_utils::simple_initiator_socket<Initiator> socket_{"socket"};
  sc_core::sc_signal<bool> irq_{"irq"};
  tlm::tlm_generic_payload payload_;
  sc_core::sc_event responded_;
};

}  // namespace

int sc_main(int /*argc*/, char* /*argv*/[]) {
  sc_core::sc_set_time_resolution(100, sc_core::SC_PS);

  const bitfold::WeightMatrix weights{.group_rows = 2, .cols = 3, .values = {3, 3, -2, -1, -1, 1}};
  const bitfold::Image image = bitfold::compile_layers({{"layer", "MatMul", weights}},
                                                       bitfold::load_config("paper"), "example");

  std::list<Initiator> platforms;
  platforms.emplace_back("tlm_blocking", image, Level::kTlm, true);
  platforms.emplace_back("tlm_non_blocking", image, Level::kTlm, false);
  platforms.emplace_back("cycle_blocking", image, Level::kCycle, true);
  platforms.emplace_back("cycle_non_blocking", image, Level::kCycle, false);
  sc_core::sc_start();

  int wrong = 0;
  for (const Initiator& platform : platforms) {
    const std::vector<int32_t>& sums = platform.sums;
    std::cout << platform.name() << ": " << sums[0] << " " << sums[1] << " " << sums[2] << " in "
              << platform.busy_cycles << " cycles\n";
    wrong +=
        sums != std::vector{18, 18, -13} || platform.busy_cycles != 8 + bitfold::kPipelineLatency;
  }
  return wrong;
}
