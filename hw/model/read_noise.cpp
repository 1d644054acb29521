#include "hw/model/read_noise.hpp"

#include <algorithm>
#include <numeric>

#include "hw/model/normal_values.hpp"

namespace bitfold::model {
namespace {

/// The means of equally likely slices of the normal distribution, which keep its tails better than
/// their middles would.
std::vector<double> normal_strata() {
  std::vector<double> values;
  double density_before = 0;
  for (uint32_t slice = 1; slice <= ReadNoise::kTableSize / 2; ++slice) {
    const double density = normal_density(upper_quantile(1.0 * slice / ReadNoise::kTableSize));
    const double mean = (density - density_before) * ReadNoise::kTableSize;
    values.insert(values.end(), {mean, -mean});
    density_before = density;
  }
  return values;
}

ReadNoise::Table noise_table(double deviation_steps) {
  std::vector<double> values = normal_strata();
  Random random(0);
  for (uint32_t left = values.size(); left > 1; --left)
    std::swap(values[left - 1], values[random.below(left)]);
  const double variance =
      std::inner_product(values.begin(), values.end(), values.begin(), 0.0) / values.size();
  const double scale = deviation_steps / std::sqrt(variance * ReadNoise::kTerms);
  ReadNoise::Table table{deviation_steps};
  // A block that starts at a run's last vector reads further still.
  for (uint32_t i = 0; i < ReadNoise::kTableSize + 2 * ReadNoise::kRunVectors; ++i)
    table.wide.push_back(to_current(values[i % ReadNoise::kTableSize] * scale));
  table.largest_sum = ReadNoise::kTerms * (std::ranges::max(table.wide) + 1);
  if (table.largest_sum <= INT16_MAX) table.narrow.assign(table.wide.begin(), table.wide.end());
  return table;
}

}  // namespace

ReadNoise::ReadNoise(double deviation_steps, uint64_t seed) : seed_(seed) {
  if (deviation_steps <= 0) return;
  // The PEs of a chip share one, so that it stays in the cache.
  thread_local std::shared_ptr<const Table> latest;
  if (!latest || latest->deviation_steps != deviation_steps)
    latest = std::make_shared<Table>(noise_table(deviation_steps));
  table_ = latest;
}

Current ReadNoise::at(uint32_t place, uint32_t vector_tag, int slice) const {
  Current sum = 0;
  for (const uint32_t entry : entries(key_of_run(vector_tag), place, slice))
    sum += table_->wide[entry + vector_tag % kRunVectors];
  return sum;
}

}  // namespace bitfold::model
