#pragma once

#include <string>
#include <vector>

#include "bitfold/compiler/driver.hpp"
#include "bitfold/compiler/network.hpp"
#include "hw/spec/mesh_activity.hpp"

namespace bitfold {

/// A layer's sums against the integer reference's, for the same inputs.
struct LayerErrors {
  uint64_t mismatches = 0;
  uint64_t absolute_error = 0;
  uint64_t absolute_reference = 0;

  bool operator==(const LayerErrors&) const = default;
};

/// One output against the float model's, as relative L2 errors over all samples.
struct OutputFidelity {
  double error = 0;
  double reference_error = 0;        ///< What is left on ideal hardware.
  std::vector<size_t> worst_passes;  ///< For that, the worst first.

  bool operator==(const OutputFidelity&) const = default;
};

/// What a run counted. All are sums of integers, so it does not matter how the samples were
/// shared out between processes.
struct RunTotals {
  explicit RunTotals(const Image& image)
      : activity(image.layers.size()),
        errors(image.layers.size()),
        vectors(image.layers.size()),
        pe_busy_cycles(image.pe_count) {}

  uint64_t samples = 0;
  uint64_t labels = 0;
  uint64_t correct = 0;
  uint64_t correct_reference = 0;
  uint64_t correct_float = 0;
  uint64_t output_mismatches = 0;
  uint64_t programming_cycles = 0;
  std::vector<LayerActivity> activity;
  HostWork host;
  std::vector<LayerErrors> errors;
  std::vector<uint64_t> vectors;  ///< That each layer has multiplied.
  std::vector<uint64_t> pe_busy_cycles;

  // Each of these comes from one process alone.
  std::vector<Span> spans;
  MeshActivity mesh;
  MeshActivity steady;  ///< The same, or that of a run long enough to show the pace.

  bool verified = false;
  bool labelled = false;
  size_t scored_output = 0;
  std::vector<OutputFidelity> fidelity;  ///< By output; empty without the float model.

  bool float_model_ran() const { return !fidelity.empty(); }
  uint64_t mismatches() const;
  Counters counters() const;

  /// For the way from a worker process to its parent.
  std::string packed();
  void add_packed(std::string_view packed);

  bool operator==(const RunTotals&) const = default;
};

}  // namespace bitfold
