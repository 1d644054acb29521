#pragma once

#include <exception>

#include "hw/model/mesh/cluster.hpp"
#include "platform/mesh/mesh_simulation.hpp"

namespace bitfold {

/// The computer beside a mesh chip. It programs the PEs, and then only gives inputs to the port
/// and takes outputs from it.
class MeshHost : public sc_core::sc_module, public model::Probed, Bus {
 public:
  using Clusters = std::vector<std::unique_ptr<model::Cluster>>;

  const Program& program;
  const uint64_t passes;
  MeshClient& client;
  const model::Timebase time;

  SC_HAS_PROCESS(MeshHost);
  MeshHost(const sc_core::sc_module_name& name, const Program& compiled, uint64_t pass_count,
           MeshClient& outside, const Clusters& clusters);

  /// Runs `work` in the calling thread once the PEs are programmed, and keeps what it throws, of
  /// which the kernel would lose the type.
  void run_guarded(const std::function<void()>& work);

  const std::vector<Tensor>& inputs_of(uint64_t pass);
  void take_outputs(uint64_t pass, Outputs outputs);

  bool has_started() const { return started_; }
  /// Throws what a thread threw, or that passes are still inside.
  void require_finished() const;

  /// Where the run's own figures are collected.
  MeshResult result;

  std::vector<model::Probe> probes() const override;

 private:
  void program_pes();
  void guard(const std::function<void()>& work);
  void access(tlm::tlm_command command, uint64_t address, std::span<uint8_t> data);

  void write(uint64_t address, std::span<const uint8_t> data) override;
  void read(uint64_t address, std::span<uint8_t> data) override;
  void peek(uint64_t address, std::span<uint8_t> data) override { read(address, data); }
  uint32_t wait_for_interrupt() override { throw std::logic_error("the clusters take interrupts"); }
  std::span<uint8_t> memory() override { return {}; }
  Traffic traffic() const override { return {}; }

  const Clusters& clusters_;
  const AddressMap map_;
  bool started_ = false;
  sc_core::sc_event start_;
  uint64_t entered_ = 0;
  std::exception_ptr failure_;
};

}  // namespace bitfold
