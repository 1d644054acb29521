#pragma once

#include <systemc>
#include <tlm>
#include <vector>

#include <tlm_utils/simple_target_socket.h>

namespace bitfold {

/// The host's RAM, with direct memory access.
class Memory : public sc_core::sc_module {
 public:
  tlm_utils::simple_target_socket<Memory> socket{"socket"};

  Memory(const sc_core::sc_module_name& name, uint64_t bytes);

 private:
  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  unsigned transport_dbg(tlm::tlm_generic_payload& payload);
  bool get_direct_mem_ptr(tlm::tlm_generic_payload& payload, tlm::tlm_dmi& dmi);

  std::vector<uint8_t> content_;
};

}  // namespace bitfold
