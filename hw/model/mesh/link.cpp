#include "hw/model/mesh/link.hpp"

#include <cmath>
#include <cstring>

namespace bitfold::model {
namespace {

Random random_for(const Config& config, std::string_view link) {
  Random random(config.seed);
  for (const char letter : link) random = Random::keyed({random.next(), uint8_t(letter)});
  return random;
}

}  // namespace

LinkOutput::LinkOutput(const std::string& name, const Config& config, sc_core::sc_event& wake)
    : socket(name.c_str()),
      time_(config.arch),
      hop_cycles_(config.mesh.hop_cycles),
      error_rate_(config.mesh.link_error_rate),
      wake_(wake),
      places_(config.mesh.router_packets),
      random_(random_for(config, socket.name())) {
  socket.bind(*this);
  if (error_rate_ > 0) good_bits_ = bits_to_next_error();
}

uint64_t LinkOutput::next_chance(uint64_t now) {
  waits_for_place_ = places_.empty();
  return places_.empty() ? kNever : std::max({now, free_cycle_, places_.front()});
}

void LinkOutput::send(std::unique_ptr<Packet> packet, uint64_t now) {
  places_.pop_front();
  free_cycle_ = now + packet->link_cycles;
  busy_cycles_ += packet->link_cycles;
  if (error_rate_ > 0) flip_bits(*packet);
  first_bytes_ = 0;
  if (const size_t bytes = packet->get_data_length(); bytes > 0)
    std::memcpy(&first_bytes_, packet->get_data_ptr(), std::min(bytes, sizeof first_bytes_));
  tlm::tlm_phase phase = tlm::BEGIN_REQ;
  sc_core::sc_time delay = time_.times(hop_cycles_);
  socket->nb_transport_fw(*packet.release(), phase, delay);
}

tlm::tlm_sync_enum LinkOutput::nb_transport_bw(Packet& /*packet*/, tlm::tlm_phase& /*phase*/,
                                               sc_core::sc_time& delay) {
  places_.push_back(time_.cycles_in(sc_core::sc_time_stamp() + delay));
  if (std::exchange(waits_for_place_, false)) wake_.notify(delay);
  return tlm::TLM_COMPLETED;
}

// The gaps between independent errors are geometric.
uint64_t LinkOutput::bits_to_next_error() {
  return static_cast<uint64_t>(
      std::min(std::log1p(-random_.unit()) / std::log1p(-error_rate_), 0x1p62));
}

void LinkOutput::flip_bits(Packet& packet) {
  const uint64_t bits = uint64_t{8} * packet.get_data_length();
  for (; good_bits_ < bits; good_bits_ += 1 + bits_to_next_error())
    packet.get_data_ptr()[good_bits_ / 8] ^= 1U << (good_bits_ % 8);
  good_bits_ -= bits;
}

}  // namespace bitfold::model
