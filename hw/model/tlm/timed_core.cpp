#include "hw/model/tlm/timed_core.hpp"

namespace bitfold::model {

void TimedCore::start(const Job& job, EndAfter end_after) {
  Translation& translation = translation_for(job);
  const size_t rows = job.segment.rows;
  const std::span<const uint8_t> inputs =
      state_.buffer(AddressMap::kInputs, job.buffer, job.vectors * rows);
  const std::span<uint8_t> outputs = state_.buffer(
      AddressMap::kOutputs, job.buffer, sizeof(int32_t) * job.vectors * job.segment.cols);

  Counters counts{.adc_clips = translation.program.run(job, inputs, outputs)};
  state_.cell_current += translation.program.cell_current(job, inputs);
  if (const auto* activity = std::get_if<Activity>(&translation.counts)) {
    counts.add(activity->of_vectors(job, inputs, job.vectors));
  } else if (auto* banked = std::get_if<BankedActivity>(&translation.counts)) {
    counts.add(banked->of_job(job, inputs));
  } else {
    counts.add(std::get<Counters>(translation.counts), job.vectors);
  }
  state_.counters.add(counts);
  end_after(period_.times(counts.busy_cycles));
}

TimedCore::Translation& TimedCore::translation_for(const Job& job) {
  const std::tuple key(job.segment_number, job.direction, job.inner_loop, job.skip_zeros,
                       job.signed_inputs);
  if (const auto known = translations_.find(key); known != translations_.end())
    return known->second;

  std::vector<PlaneTables> planes;
  planes.reserve(state_.arch.cus());
  for (int cu = 0; cu < state_.arch.cus(); ++cu)
    planes.push_back(state_.tables_of(job.segment, cu));
  Translation translation{{state_, job, planes}};
  if (state_.arch.banked()) {
    translation.counts.emplace<BankedActivity>(state_, job, planes);
  } else if (job.skip_zeros) {
    translation.counts.emplace<Activity>(state_, job, planes);
  } else {
    translation.counts = Activity(state_, job, planes).of_vectors(job, {}, 1);
  }
  return translations_.emplace(key, std::move(translation)).first->second;
}

}  // namespace bitfold::model
