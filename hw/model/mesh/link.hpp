#pragma once

#include <deque>
#include <functional>

#include "common/random.hpp"
#include "hw/model/mesh/message.hpp"

namespace bitfold::model {

/// The receiving end of a link.
class LinkInput : public tlm::tlm_fw_transport_if<LinkProtocol> {
 public:
  /// Takes the packet over, and the cycle in which its header arrives.
  using Arrival = std::function<void(std::unique_ptr<Packet>, uint64_t cycle)>;

  tlm::tlm_target_socket<32, LinkProtocol> socket;

  LinkInput(const std::string& name, Timebase time, Arrival arrival)
      : socket(name.c_str()), time_(time), arrival_(std::move(arrival)) {
    socket.bind(*this);
  }

  /// Tells the sender that the packet's place is free from `cycle` on.
  void free_place(Packet& packet, uint64_t cycle) {
    tlm::tlm_phase phase = tlm::END_REQ;
    sc_core::sc_time delay = time_.times(cycle) - sc_core::sc_time_stamp();
    socket->nb_transport_bw(packet, phase, delay);
  }

  tlm::tlm_sync_enum nb_transport_fw(Packet& packet, tlm::tlm_phase& /*phase*/,
                                     sc_core::sc_time& delay) override {
    arrival_(std::unique_ptr<Packet>(&packet), time_.cycles_in(sc_core::sc_time_stamp() + delay));
    return tlm::TLM_ACCEPTED;
  }
  void b_transport(Packet& packet, sc_core::sc_time& /*delay*/) override {
    packet.set_response_status(tlm::TLM_COMMAND_ERROR_RESPONSE);
  }
  bool get_direct_mem_ptr(Packet& /*packet*/, tlm::tlm_dmi& /*dmi*/) override { return false; }
  unsigned transport_dbg(Packet& /*packet*/) override { return 0; }

 private:
  Timebase time_;
  Arrival arrival_;
};

/// The sending end of a link, and its wires. It carries one packet at a time, and only if the
/// receiver has a place for it.
class LinkOutput : public tlm::tlm_bw_transport_if<LinkProtocol> {
 public:
  tlm::tlm_initiator_socket<32, LinkProtocol> socket;

  /// `wake` is notified when a place that was waited for is free.
  LinkOutput(const std::string& name, const Config& config, sc_core::sc_event& wake);

  /// The first cycle, from `now` on, in which it can send. kNever if that is not known yet.
  uint64_t next_chance(uint64_t now);
  void send(std::unique_ptr<Packet> packet, uint64_t now);

  uint64_t free_cycle() const { return free_cycle_; }
  uint64_t busy_cycles() const { return busy_cycles_; }
  uint64_t first_bytes() const { return first_bytes_; }  ///< Of the last packet.

  tlm::tlm_sync_enum nb_transport_bw(Packet& packet, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override;
  void invalidate_direct_mem_ptr(sc_dt::uint64 /*first*/, sc_dt::uint64 /*last*/) override {}

 private:
  uint64_t bits_to_next_error();
  void flip_bits(Packet& packet);

  const Timebase time_;
  const int hop_cycles_;
  const double error_rate_;
  sc_core::sc_event& wake_;
  std::deque<uint64_t> places_;  // When each place that is not taken is free, ascending.
  bool waits_for_place_ = false;
  uint64_t free_cycle_ = 0;
  uint64_t busy_cycles_ = 0;
  uint64_t first_bytes_ = 0;
  Random random_;
  uint64_t good_bits_ = 0;
};

}  // namespace bitfold::model
