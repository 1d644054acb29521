#include "sw/import/sort_nodes.hpp"

#include <algorithm>
#include <set>

#include "bitfold/common/error.hpp"

namespace bitfold {

void sort_nodes(std::vector<Node>& nodes) {
  std::map<ValueId, size_t> producers;
  for (size_t i = 0; i < nodes.size(); ++i) {
    for (const ValueId id : nodes[i].outputs) producers[id] = i;
  }
  producers.erase(kNoValue);
  std::vector<std::set<size_t>> awaited(nodes.size());
  std::vector<std::vector<size_t>> readers(nodes.size());
  std::set<size_t> ready;
  for (size_t i = 0; i < nodes.size(); ++i) {
    for (const ValueId id : reads_of(nodes[i])) {
      const auto producer = producers.find(id);
      if (producer != producers.end() && awaited[i].insert(producer->second).second) {
        readers[producer->second].push_back(i);
      }
    }
    if (awaited[i].empty()) ready.insert(i);
  }
  std::vector<Node> sorted;
  while (!ready.empty()) {
    const size_t next = ready.extract(ready.begin()).value();
    sorted.push_back(std::move(nodes[next]));
    for (const size_t reader : readers[next]) {
      awaited[reader].erase(next);
      if (awaited[reader].empty()) ready.insert(reader);
    }
  }
  if (sorted.size() < nodes.size()) {
    // Walking back from any waiting node ends up on a cycle.
    size_t at = std::ranges::find_if_not(awaited, &std::set<size_t>::empty) - awaited.begin();
    for (size_t step = 0; step < nodes.size(); ++step) at = *awaited[at].begin();
    throw InputError("{}: the graph has a cycle through this node", nodes[at].place());
  }
  nodes = std::move(sorted);
}

}  // namespace bitfold
