#include "platform/mesh/mesh_host.hpp"

#include "common/arithmetic.hpp"
#include "sw/runtime/loader.hpp"

namespace bitfold {

MeshHost::MeshHost(const sc_core::sc_module_name& name, const Program& compiled,
                   uint64_t pass_count, MeshClient& outside, const Clusters& clusters)
    : sc_module(name),
      program(compiled),
      passes(pass_count),
      client(outside),
      time(compiled.image.config.arch),
      clusters_(clusters),
      map_(compiled.image.config.arch) {
  SC_THREAD(program_pes);
  set_stack_size(1 << 20);
}

void MeshHost::program_pes() {
  guard([&] {
    const std::vector<std::vector<PlacedSegment>> tables = segment_tables(program.image);
    for (uint32_t pe = 0; pe < tables.size(); ++pe)
      program_pe(*this, pe_base(map_, pe), program.image, tables[pe]);
    started_ = true;
    start_.notify();
  });
}

void MeshHost::guard(const std::function<void()>& work) {
  try {
    work();
  } catch (const sc_core::sc_unwind_exception&) {
    throw;
  } catch (...) {
    if (!failure_) failure_ = std::current_exception();
  }
}

void MeshHost::run_guarded(const std::function<void()>& work) {
  if (!started_) sc_core::wait(start_);
  guard(work);
}

// Programming comes before cycle 0. It is counted at the pace of the port, which all of it passes.
void MeshHost::access(tlm::tlm_command command, uint64_t address, std::span<uint8_t> data) {
  const MeshSettings& mesh = program.image.config.mesh;
  const auto pe = static_cast<uint32_t>(address / map_.window_bytes() - 1);
  clusters_[pe / mesh.cluster_pes]->bus.access(pe, command, address % map_.window_bytes(), data);
  result.programming_cycles += std::max<uint64_t>(ceil_div(data.size(), mesh.port_bytes_per_cycle),
                                                  link_cycles(data.size(), mesh));
}

void MeshHost::write(uint64_t address, std::span<const uint8_t> data) {
  access(tlm::TLM_WRITE_COMMAND, address, {const_cast<uint8_t*>(data.data()), data.size()});
}

void MeshHost::read(uint64_t address, std::span<uint8_t> data) {
  access(tlm::TLM_READ_COMMAND, address, data);
}

const std::vector<Tensor>& MeshHost::inputs_of(uint64_t pass) {
  entered_ = std::max(entered_, pass + 1);
  return client.inputs_of(pass);
}

void MeshHost::take_outputs(uint64_t pass, Outputs outputs) {
  MeshActivity& activity = result.activity;
  activity.passes = pass + 1;
  activity.cycles = time.now();
  if (activity.passes == 1) activity.latency_cycles = activity.cycles;
  if (activity.passes == passes / 2) activity.halfway_cycles = activity.cycles;
  client.take_outputs(pass, std::move(outputs));
}

void MeshHost::require_finished() const {
  if (failure_) std::rethrow_exception(failure_);
  if (result.activity.passes == passes) return;
  throw InputError("{}: the mesh stands still in pass {}: the image's buffers are too small",
                   program.image.source, result.activity.passes);
}

std::vector<model::Probe> MeshHost::probes() const {
  return {{"cycle", 64, [this] { return time.now(); }},
          {"samples_in", 32, [this] { return entered_; }},
          {"samples_out", 32, [this] { return result.activity.passes; }}};
}

}  // namespace bitfold
