#include "sw/graph/peak_memory.hpp"

#include <set>

namespace bitfold {

// Going backwards, a value is live from its last use to its definition.
PeakMemory peak_memory(const Graph& graph, const ValueBytes& sizes) {
  const auto bytes_of_value = [&](ValueId id) {
    const auto found = sizes.find(id);
    return found == sizes.end() ? 0 : found->second;
  };
  std::set<ValueId> live;
  uint64_t held = 0;
  const auto hold = [&](const ValueIds& values) {
    for (const ValueId id : values) held += live.insert(id).second ? bytes_of_value(id) : 0;
  };
  hold(graph.outputs);
  PeakMemory peak;
  for (size_t i = graph.nodes.size(); i-- > 0;) {
    const Node& node = graph.nodes[i];
    hold(reads_of(node));
    if (held > peak.bytes) peak = {held, node.place()};
    for (const ValueId id : node.outputs) held -= live.erase(id) * bytes_of_value(id);
  }
  return peak;
}

}  // namespace bitfold
