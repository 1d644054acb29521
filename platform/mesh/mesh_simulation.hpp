#pragma once

#include "bitfold/compiler.hpp"
#include "hw/spec/mesh_activity.hpp"
#include "platform/chip/simulation.hpp"
#include "sw/graph/operator.hpp"

namespace bitfold {

/// The world outside a mesh chip. Several passes are inside at once.
class MeshClient {
 public:
  virtual ~MeshClient() = default;

  /// The graph's inputs. They must stay in place until the pass has been given back.
  virtual const std::vector<Tensor>& inputs_of(uint64_t pass) = 0;

  /// The graph's outputs. Passes come back in order.
  virtual void take_outputs(uint64_t pass, Outputs outputs) = 0;

  /// These show every product and every call of an operator, in no particular order.
  virtual void see_product(size_t /*layer*/, const InputVectors& /*inputs*/,
                           std::span<const int32_t> /*sums*/) {}
  virtual void see_call(const Graph& /*graph*/, const Call& /*call*/, const Outputs& /*outputs*/) {}
};

struct MeshResult {
  MeshActivity activity;
  std::vector<LayerActivity> layers;
  uint64_t programming_cycles = 0;
  /// Of the first kTimelinePasses. Steps and jobs are there only with ChipOptions::timeline.
  std::vector<Span> spans;
};

/// Elaborates the mesh chip of `program`, programs it, and sends `passes` through it as fast as it
/// takes them. As with simulate_chip, that can be done once a process.
MeshResult simulate_mesh(const Program& program, uint64_t passes, const ChipOptions& options,
                         MeshClient& client);

}  // namespace bitfold
