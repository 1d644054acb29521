#include "sw/schedule/schedule_checks.hpp"

#include "common/arithmetic.hpp"
#include "hw/spec/mesh_grid.hpp"
#include "sw/emit/mesh_schedule.hpp"
#include "sw/network/network_parts.hpp"

namespace bitfold {

void check_schedule(const Image& image, const Network& network) {
  if (image.config.mesh.enabled() != (image.schedule != nullptr))
    throw InputError("{}: the image was compiled for another chip.topology", image.source);
  if (!image.schedule) return;
  const MeshSchedule& schedule = *image.schedule;
  const Graph& graph = network.parts().interpreter.graph();
  const size_t clusters = schedule.sram_bytes.size();
  bool fits = schedule.chunk_vectors.size() == image.layers.size() && !schedule.tasks.empty() &&
              clusters >= std::max(1U, ceil_div(image.pe_count, image.config.mesh.cluster_pes)) &&
              clusters <= MeshGrid(image.config, image.pe_count).clusters();
  for (const TaskImage& task : schedule.tasks) {
    const size_t places = task.kind == TaskImage::kInput ? graph.inputs.size() : graph.nodes.size();
    fits &= task.cluster < clusters && task.nodes.empty() == (task.kind == TaskImage::kOutputs) &&
            std::ranges::all_of(task.nodes, [&](uint32_t node) { return node < places; });
  }
  if (!fits)
    throw InputError("{}: the schedule does not fit the network or the mesh", image.source);
}

}  // namespace bitfold
