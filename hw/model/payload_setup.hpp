#pragma once

#include <cstdint>
#include <span>
#include <tlm>

namespace bitfold::model {

/// Makes an initiator's payload ready for a plain transfer of `data`, whatever it carried before.
inline void prepare_payload(tlm::tlm_generic_payload& payload, tlm::tlm_command command,
                            uint64_t address, std::span<uint8_t> data) {
  payload.set_command(command);
  payload.set_address(address);
  payload.set_data_ptr(data.data());
  payload.set_data_length(data.size());
  payload.set_streaming_width(data.size());
  payload.set_dmi_allowed(false);
  payload.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
}

}  // namespace bitfold::model
