#include "platform/run/run_totals.hpp"

namespace bitfold {
namespace {

template <class Visit>
void for_each_sum(RunTotals& totals, const Visit& visit) {
  visit({&totals.samples, &totals.correct, &totals.correct_reference, &totals.correct_float,
         &totals.output_mismatches, &totals.programming_cycles});
  visit({&totals.labels, &totals.host.operations, &totals.host.activation_macs,
         &totals.host.weight_macs});
  for (uint64_t& vectors : totals.vectors) visit({&vectors});
  for (LayerActivity& layer : totals.activity) {
    visit({&layer.cycles, &layer.compute_cycles, &layer.bus_cycles, &layer.bus_bytes,
           &layer.partial_sums, &layer.cell_current});
    for (const CounterInfo& counter : kCounters) visit({&(layer.counters.*counter.field)});
  }
  for (LayerErrors& layer : totals.errors)
    visit({&layer.mismatches, &layer.absolute_error, &layer.absolute_reference});
  for (uint64_t& cycles : totals.pe_busy_cycles) visit({&cycles});
  for (MeshActivity* mesh : {&totals.mesh, &totals.steady}) {
    visit({&mesh->passes, &mesh->samples, &mesh->halfway_samples, &mesh->cycles,
           &mesh->latency_cycles, &mesh->halfway_cycles, &mesh->oversize_bytes, &mesh->port.cycles,
           &mesh->port.bytes, &mesh->port.sending_cycles});
  }
}

template <class Visit>
void for_each_list(RunTotals& totals, const Visit& visit) {
  visit(totals.spans);
  for (MeshActivity* mesh : {&totals.mesh, &totals.steady}) {
    visit(mesh->pes);
    visit(mesh->clusters);
    visit(mesh->routers);
    visit(mesh->tasks);
  }
}

}  // namespace

uint64_t RunTotals::mismatches() const {
  uint64_t sum = 0;
  for (const LayerErrors& layer : errors) sum += layer.mismatches;
  return sum;
}

Counters RunTotals::counters() const {
  Counters sum;
  for (const LayerActivity& layer : activity) sum.add(layer.counters);
  return sum;
}

std::string RunTotals::packed() {
  std::string bytes;
  for_each_sum(*this, [&](std::initializer_list<uint64_t*> sums) {
    for (const uint64_t* sum : sums) bytes.append(reinterpret_cast<const char*>(sum), sizeof *sum);
  });
  for_each_list(*this, [&](const auto& list) {
    const size_t count = list.size();
    bytes.append(reinterpret_cast<const char*>(&count), sizeof count);
    bytes.append(reinterpret_cast<const char*>(list.data()), count * sizeof list[0]);
  });
  return bytes;
}

void RunTotals::add_packed(std::string_view packed) {
  for_each_sum(*this, [&](std::initializer_list<uint64_t*> sums) {
    for (uint64_t* sum : sums) {
      uint64_t more = 0;
      packed.remove_prefix(packed.copy(reinterpret_cast<char*>(&more), sizeof more));
      *sum += more;
    }
  });
  for_each_list(*this, [&](auto& list) {
    size_t count = 0;
    packed.remove_prefix(packed.copy(reinterpret_cast<char*>(&count), sizeof count));
    list.resize(list.size() + count);
    packed.remove_prefix(packed.copy(reinterpret_cast<char*>(list.data() + list.size() - count),
                                     count * sizeof list[0]));
  });
}

}  // namespace bitfold
