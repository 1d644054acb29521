#pragma once

#include <tlm>

namespace bitfold::model {

/// The base protocol's response of a target that has `capacity` bytes, and neither byte enables
/// nor streaming, to an access at `offset`.
inline tlm::tlm_response_status check_plain_access(const tlm::tlm_generic_payload& payload,
                                                   uint64_t offset, uint64_t capacity) {
  const uint64_t length = payload.get_data_length();
  if (offset >= capacity || length > capacity - offset) return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  if (payload.get_command() == tlm::TLM_IGNORE_COMMAND) return tlm::TLM_OK_RESPONSE;
  if (payload.get_byte_enable_ptr() != nullptr) return tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
  if (length == 0 || payload.get_streaming_width() < length) return tlm::TLM_BURST_ERROR_RESPONSE;
  if (payload.get_data_ptr() == nullptr) return tlm::TLM_GENERIC_ERROR_RESPONSE;
  return tlm::TLM_OK_RESPONSE;
}

}  // namespace bitfold::model
