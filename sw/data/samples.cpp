#include "bitfold/compiler/samples.hpp"

#include <algorithm>

#include "bitfold/common/error.hpp"
#include "common/progress.hpp"
#include "common/text.hpp"
#include "sw/data/array_samples.hpp"
#include "sw/data/arrays/npz.hpp"
#include "sw/data/layout.hpp"
#include "sw/data/pictures/picture_folder.hpp"
#include "sw/data/pictures/picture_samples.hpp"

namespace bitfold {
namespace {

using OpenByName = std::function<std::unique_ptr<ArraySource>(const std::string&)>;

/// An array without an axis of samples, such as a rate of sampling, serves all of them.
class SeveralInputs final : public Samples {
 public:
  SeveralInputs(const OpenByName& open, const std::vector<InputSpec>& specs,
                const PictureOptions& options) {
    inputs_.push_back(std::make_unique<ArraySamples>(open(specs[0].name), specs[0], options));
    for (size_t i = 1; i < specs.size(); ++i) {
      inputs_.push_back(std::make_unique<ArraySamples>(open(specs[i].name), specs[i],
                                                       PictureOptions(), inputs_[0]->count()));
    }
    for (const auto& input : inputs_) count_ = std::max(count_, input->count());
    for (const auto& input : inputs_) {
      if (input->count() == count_ || !input->has_axis_of_samples()) continue;
      throw InputError("{}: has {} samples, but another input has {}", input->name(),
                       input->count(), count_);
    }
  }

  size_t count() const override { return count_; }
  Shape sample_shape() const override { return inputs_[0]->sample_shape(); }
  Tensor read(size_t first, size_t count) override { return read_input(*inputs_[0], first, count); }

  std::vector<Shape> sample_shapes() const override {
    std::vector<Shape> shapes(inputs_.size());
    std::ranges::transform(inputs_, shapes.begin(), &Samples::sample_shape);
    return shapes;
  }

  std::vector<Tensor> read_inputs(size_t first, size_t count) override {
    std::vector<Tensor> tensors;
    for (const auto& input : inputs_) tensors.push_back(read_input(*input, first, count));
    return tensors;
  }

  bool keeps_batch_axis() const override {
    return std::ranges::any_of(inputs_, &Samples::keeps_batch_axis);
  }

 private:
  Tensor read_input(ArraySamples& input, size_t first, size_t count) const {
    if (input.has_axis_of_samples()) return input.read(first, count);
    require_range(first, count);
    return broadcast_to(input.read(0, 1), with_first_axis(count, input.sample_shape()));
  }

  std::vector<std::unique_ptr<ArraySamples>> inputs_;
  size_t count_ = 0;
};

std::string quoted_names(const std::vector<std::string>& names) {
  return printable("'" + join(names, "', '") + "'");
}

std::string names_of_inputs(const std::vector<InputSpec>& specs) {
  std::vector<std::string> names(specs.size());
  std::ranges::transform(specs, names.begin(), &InputSpec::name);
  return quoted_names(names);
}

void require_arrays(const std::vector<InputSpec>& specs, const std::vector<std::string>& held,
                    const std::string& place) {
  for (const InputSpec& spec : specs) {
    if (std::ranges::count(held, spec.name) > 0) continue;
    throw InputError("{}: has no array '{}'; the model takes {}, and it holds {}", place,
                     printable(spec.name), names_of_inputs(specs),
                     held.empty() ? "none" : quoted_names(held));
  }
}

bool are_pictures(const Path& path) {
  std::error_code ignored;
  return is_directory(path, ignored) || has_picture_extension(path);
}

}  // namespace

void Samples::require_range(size_t first, size_t count) const {
  if (const size_t held = this->count(); first > held || count > held - first) {
    throw InputError("there are {} samples, so {} cannot be read from sample {}", held, count,
                     first);
  }
}

std::unique_ptr<Samples> open_samples(const Path& path, const InputSpec& spec,
                                      const PictureOptions& options) {
  const LongStep step("reading " + path.filename().string());
  if (are_pictures(path)) return open_pictures(path, spec, options);
  // A list of labels can be as long as one sample is, so an axis of samples counts for more.
  const auto suitability = [&](const Shape& shape) {
    const std::optional<SampleFit> fit = fit_samples(shape, spec, false);
    return !fit ? 0 : (fit->is_one_sample || shape.size() == 1 ? 1 : 2);
  };
  return std::make_unique<ArraySamples>(open_array(path, {"the samples", suitability, spec.name}),
                                        spec, options);
}

std::unique_ptr<Samples> samples_of(const Tensor& array, const InputSpec& spec,
                                    const PictureOptions& options) {
  return std::make_unique<ArraySamples>(std::make_unique<ArrayInMemory>(array, "the inputs"), spec,
                                        options);
}

std::unique_ptr<Samples> open_inputs(const Path& path, const std::vector<InputSpec>& specs,
                                     const PictureOptions& options) {
  if (specs.size() == 1) return open_samples(path, specs[0], options);
  const LongStep step("reading " + path.filename().string());
  if (specs.empty() || are_pictures(path) || array_form(path) != ArrayForm::kNpz) {
    throw InputError("{}: the model has {} inputs ({}); give a .npz file with an array for each",
                     path.string(), specs.size(), names_of_inputs(specs));
  }
  const NpzFile file(path);
  const std::vector<std::string>& names = file.names();
  require_arrays(specs, names, path.string());
  const auto open = [&](const std::string& name) {
    return file.open(std::ranges::find(names, name) - names.begin());
  };
  return std::make_unique<SeveralInputs>(open, specs, options);
}

std::unique_ptr<Samples> inputs_of(const NamedTensors& arrays, const std::vector<InputSpec>& specs,
                                   const PictureOptions& options) {
  if (specs.empty()) throw InputError("the inputs: the model takes none");
  if (specs.size() == 1 && arrays.size() == 1)
    return samples_of(arrays.begin()->second, specs[0], options);
  std::vector<std::string> names;
  for (const auto& entry : arrays) names.push_back(entry.first);
  require_arrays(specs, names, "the inputs");
  const auto open = [&](const std::string& name) {
    return std::make_unique<ArrayInMemory>(arrays.at(name), "input '" + printable(name) + "'");
  };
  return std::make_unique<SeveralInputs>(open, specs, options);
}

}  // namespace bitfold
