#pragma once

#include <map>

#include "hw/model/mesh/layer_engine.hpp"
#include "hw/model/mesh/line_buffer.hpp"
#include "platform/mesh/mesh_host.hpp"
#include "sw/schedule/dataflow.hpp"

namespace bitfold {

/// Runs one task as native software. Each context is a thread that takes every so-manyth step: it
/// reads rows from the task's buffers, computes, and writes rows to the buffers of other tasks.
/// The contexts read in order and write in order, and overlap in between.
class TaskRunner : public sc_core::sc_module, public model::Probed {
 public:
  /// What all tasks of a chip share.
  struct Surroundings {
    MeshHost& host;
    const Dataflow& flow;
    std::span<const std::unique_ptr<model::LineBuffer>> buffers;  ///< By channel.
    bool records_steps;
  };

  TaskRunner(const sc_core::sc_module_name& name, uint32_t number, model::Station& station,
             const Surroundings& surroundings);

  /// For each layer of the task, before it runs.
  void add_layer(const LayerProgram& program, const MeshHost::Clusters& clusters);

  /// Adds what it has counted.
  void report_to(MeshResult& result) const;
  std::vector<model::Probe> probes() const override;

 private:
  class Step;

  /// Lets the steps pass one point in their order.
  class Turnstile {
   public:
    explicit Turnstile(uint32_t contexts) : turns_(contexts) {}
    void enter(uint64_t step);
    void leave();
    uint64_t passed() const { return next_; }

   private:
    std::vector<sc_core::sc_event> turns_;
    uint64_t next_ = 0;
  };

  void run_step(uint64_t number);
  std::vector<Tensor> read_inputs(const model::Rank& rank);
  void write_outputs(const model::Rank& rank, const Outputs& outputs);
  void record(Span::Kind kind, const model::Rank& rank, uint32_t track, uint64_t first_cycle);

  const uint32_t number_;
  model::Station& station_;
  const Surroundings around_;
  MeshHost& host_;
  const MeshSchedule& schedule_;
  const TaskImage& image_;
  const MeshTask& task_;
  std::map<size_t, model::LayerEngine> engines_;  // By layer.
  std::vector<sc_core::sc_event> wake_ups_;       // By context.
  Turnstile reading_;
  Turnstile writing_;
  model::Stopwatch blocked_;
  bool starved_ = false;
  std::deque<uint64_t> pass_starts_;
  uint64_t step_cycles_ = 0;
  uint64_t pass_cycles_ = 0;
};

}  // namespace bitfold
