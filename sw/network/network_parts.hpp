#pragma once

#include "bitfold/compiler/network.hpp"
#include "sw/network/signature.hpp"

namespace bitfold {

/// What a Network is made of.
struct NetworkParts {
  Path source;  ///< For messages; never stored.
  Signature signature;
  Interpreter interpreter;
  std::vector<Layer> layers;
  std::vector<HostNode> host_nodes;
  bool synthetic_weights = false;
  bool is_calibrated = false;
  uint64_t sample_memory_bytes = 0;  ///< Never stored.
  std::vector<Tensor> example;       ///< The sample that its shapes come from; never stored.
  bool data_decides_work = false;    ///< It has branches, or sizes that depend on the data.
  std::vector<std::string> chosen_settings;  ///< The rules that a tolerance led to.
  double held_back_error = 0;  ///< Theirs, on the calibration samples that they were not fitted to.
  std::vector<std::string> notes;  ///< For the user, on how it was quantised; never stored.
};

Bytes encode_network(const NetworkParts& parts);

/// Its InputErrors name no file.
NetworkParts decode_network(std::span<const uint8_t> bytes);

}  // namespace bitfold
