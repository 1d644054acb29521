#include "bitfold/hw/model/tlm/timed_core.hpp"

#include "bitfold/hw/model/tlm/equivalent_matrix.hpp"
#include "bitfold/hw/model/tlm/ou_by_ou.hpp"

namespace bitfold::model {

void TimedCore::start(const Job& job, EndAfter end_after) {
  Translation& translation = translation_for(job);
  const size_t rows = job.segment.rows;
  const std::span<const uint8_t> inputs =
      state_.regions[AddressMap::kInputs].front(job.vectors * rows);
  const std::span<uint8_t> outputs =
      state_.regions[AddressMap::kOutputs].front(sizeof(int32_t) * job.vectors * job.segment.cols);

  Counters counts{.adc_clips = translation.program->run(job, inputs, outputs)};
  if (job.skip_zeros) {
    for (size_t v = 0; v < job.vectors; ++v) {
      counts.add(translation.activity.of_vector(job, inputs.subspan(v * rows, rows)));
    }
  } else {
    const auto [fixed, fresh] =
        translation.fixed_counts.try_emplace({job.inner_loop, job.signed_inputs});
    if (fresh) fixed->second = translation.activity.of_vector(job, {});
    counts.add(fixed->second, job.vectors);
  }
  state_.counters.add(counts);
  end_after(period_.times(counts.busy_cycles));
}

TimedCore::Translation& TimedCore::translation_for(const Job& job) {
  const std::pair key(job.segment_number, job.direction);
  if (const auto known = translations_.find(key); known != translations_.end())
    return known->second;

  std::vector<PlaneTables> planes;
  planes.reserve(state_.arch.cus());
  for (int cu = 0; cu < state_.arch.cus(); ++cu) {
    planes.push_back(decode_tables(state_.index_format,
                                   state_.of_cu(cu, AddressMap::kRowTable).bytes(),
                                   state_.of_cu(cu, AddressMap::kOutputTable).bytes(),
                                   job.segment.planes[cu], job.segment.rows, job.segment.cols));
  }
  Translation translation{Activity(state_.arch, job, planes),
                          EquivalentMatrix::build(state_, job, planes)};
  if (!translation.program)
    translation.program = std::make_unique<OuByOu>(state_, std::move(planes));
  return translations_.emplace(key, std::move(translation)).first->second;
}

}  // namespace bitfold::model
