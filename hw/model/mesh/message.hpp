#pragma once

#include <memory>
#include <tlm>
#include <vector>

#include "hw/model/mesh/timebase.hpp"
#include "hw/spec/mesh_grid.hpp"

namespace bitfold::model {

struct Address {
  Endpoint endpoint = 0;
  uint32_t mailbox = 0;
};

/// What one engine sends to another. All but `data` stands for the header, which links never
/// damage.
struct Message {
  Address to;
  Rank rank;
  uint64_t count = 0;  ///< Of rows or vectors.
  uint32_t tag = 0;    ///< Of the first vector.
  bool is_signed = false;
  std::vector<int64_t> format;  ///< What the software needs to read `data`.
  std::vector<uint8_t> data;
};

/// A piece of a message, whose bytes the payload points to.
struct Packet : tlm::tlm_generic_payload {
  Endpoint target = 0;
  uint64_t link_cycles = 0;
  std::unique_ptr<Message> ends;  ///< The last packet of a message owns it.
};

/// BEGIN_REQ goes forward, with the delay until the packet's header arrives. END_REQ comes back,
/// with the delay until its place in the receiver's buffer is free again. There is no response.
struct LinkProtocol {
  using tlm_payload_type = Packet;
  using tlm_phase_type = tlm::tlm_phase;
};

}  // namespace bitfold::model
