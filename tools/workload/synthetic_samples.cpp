#include "tools/workload/synthetic_samples.hpp"

#include <algorithm>

#include "common/random.hpp"

namespace bitfold {
namespace {

class SyntheticSamples : public Samples {
 public:
  SyntheticSamples(std::vector<InputSpec> specs, size_t count, const Config& config)
      : specs_(std::move(specs)),
        count_(count),
        seed_(config.seed),
        levels_(1 << (specs_[0].either_sign ? config.arch.input_bits : 8)) {}

  size_t count() const override { return count_; }
  Shape sample_shape() const override { return specs_[0].sample_shape; }
  Tensor read(size_t first, size_t count) override { return read_inputs(first, count)[0]; }

  std::vector<Shape> sample_shapes() const override {
    std::vector<Shape> shapes(specs_.size());
    std::ranges::transform(specs_, shapes.begin(), &InputSpec::sample_shape);
    return shapes;
  }

  std::vector<Tensor> read_inputs(size_t first, size_t count) override {
    require_range(first, count);
    std::vector<Random> streams;
    for (size_t sample = first; sample < first + count; ++sample)
      streams.push_back(Random::keyed({seed_, sample}));
    std::vector<Tensor> inputs;
    for (const InputSpec& spec : specs_) inputs.push_back(draw(spec, streams));
    return inputs;
  }

 private:
  Tensor draw(const InputSpec& spec, std::vector<Random>& streams) const {
    const DType type = spec.either_sign ? DType::kInt8 : spec.type;
    Tensor values(DType::kFloat32, with_first_axis(std::ssize(streams), spec.sample_shape));
    const int lowest = type == DType::kInt8 ? -levels_ / 2 : 0;
    auto* next = values.writable<float>();
    for (Random& random : streams) {
      next = std::generate_n(next, element_count(spec.sample_shape), [&] {
        return is_float(type)
                   ? static_cast<float>(random.unit())
                   : static_cast<float>(lowest + static_cast<int>(random.below(levels_)));
      });
    }
    return values.cast(type);
  }

  std::vector<InputSpec> specs_;
  size_t count_;
  uint64_t seed_;
  int levels_;
};

}  // namespace

std::unique_ptr<Samples> synthetic_samples(const std::vector<InputSpec>& specs, size_t count,
                                           const Config& config) {
  return std::make_unique<SyntheticSamples>(specs, count, config);
}

}  // namespace bitfold
