#include <cmath>

#include "sw/graph/operator.hpp"
#include "sw/graph/ops/elementwise.hpp"
#include "sw/graph/ops/rows.hpp"

namespace bitfold {
namespace {

/// Subtracts the row's mean, and gives its variance.
double center(AxisRows::Row row) {
  const double mean = mean_of(row);
  for (double& x : row) x -= mean;
  return sum_of_squares(row) / static_cast<double>(row.size());
}

Tensor standardize(const Call& call, const Tensor& x, const Axes& axes, float epsilon) {
  call.operations = 5 * x.size();
  return AxisRows(x, axes).transform([epsilon](AxisRows::Row row) {
    const double factor = 1 / std::sqrt(center(row) + epsilon);
    for (double& value : row) value *= factor;
  });
}

float epsilon_of(const Call& call) {
  return call.node.real("epsilon", 1e-5F);
}

Tensor scale_and_shift(const Tensor& x, const Tensor& scale, const Tensor& shift) {
  return zip_floats(zip_floats(x, scale, std::multiplies()), shift, std::plus())
      .reshaped(x.shape());
}

Tensor scale_and_shift_channels(const Call& call, const Tensor& x) {
  return scale_and_shift(x, along_axis(call.input(1), 1, x.rank()),
                         along_axis(call.input(2), 1, x.rank()));
}

Outputs instance_normalization(const Call& call) {
  const Tensor& x = call.floats(0, 3);
  return {scale_and_shift_channels(call,
                                   standardize(call, x, axes_from(2, x.rank()), epsilon_of(call)))};
}

Outputs group_normalization(const Call& call) {
  const Tensor& x = call.floats(0, 2);
  const int64_t groups = call.node.integer("num_groups");
  if (groups < 1 || x.shape()[1] % groups != 0)
    throw InputError("{} groups do not divide the channels", groups);
  const AxisSplit split = split_at(x.shape(), 1);
  const Shape grouped{x.shape()[0], groups,
                      static_cast<int64_t>(split.length / groups * split.inner)};
  const Tensor normal = standardize(call, x.reshaped(grouped), {2}, epsilon_of(call));
  // Opset 18 has one scale a group, opset 21 one a channel.
  const bool by_group = static_cast<int64_t>(call.input(1).size()) == groups;
  return {scale_and_shift_channels(call, by_group ? normal : normal.reshaped(x.shape()))
              .reshaped(x.shape())};
}

Outputs layer_normalization(const Call& call) {
  const Tensor& x = call.floats(0);
  const Axes axes = axes_from(call.axis(-1), x.rank());
  const float epsilon = epsilon_of(call);
  Outputs outputs{scale_and_shift(standardize(call, x, axes, epsilon), call.input(1),
                                  call.has(2) ? call.input(2) : float_scalar(0))};
  if (call.node.outputs.size() == 1) return outputs;
  AxisRows rows(x, axes);
  const auto inverse_deviation = [=](AxisRows::Row row) {
    return 1 / std::sqrt(center(row) + epsilon);
  };
  outputs.push_back(rows.reduce(mean_of, true).cast(x.type()));
  outputs.push_back(rows.reduce(inverse_deviation, true).cast(x.type()));
  return outputs;
}

Outputs rms_normalization(const Call& call) {
  const Tensor& x = call.floats(0);
  const float epsilon = epsilon_of(call);
  const auto inverse_rms = [=](AxisRows::Row row) {
    return 1 / std::sqrt(sum_of_squares(row) / static_cast<double>(row.size()) + epsilon);
  };
  const Tensor factors =
      AxisRows(x, axes_from(call.axis(-1), x.rank())).reduce(inverse_rms, true).cast(x.type());
  const Tensor normal = zip_floats(x, factors, std::multiplies());
  call.operations = 3 * x.size();
  return {zip_floats(normal, call.input(1), std::multiplies()).reshaped(x.shape()), factors};
}

Outputs mean_variance_normalization(const Call& call) {
  return {standardize(call, call.floats(0), call.node.integers("axes", {0, 2, 3}), 1e-18F)};
}

Outputs lp_normalization(const Call& call) {
  const int64_t p = call.node.integer("p", 2);
  if (p != 1 && p != 2) throw InputError("p must be 1 or 2");
  return {
      AxisRows(call.floats(0), {call.node.integer("axis", -1)}).transform([p](AxisRows::Row row) {
        const double norm = p == 1 ? sum_of_magnitudes(row) : std::sqrt(sum_of_squares(row));
        for (double& value : row) value = norm == 0 ? 0 : value / norm;
      })};
}

}  // namespace

void add_normalization_operators(OperatorTable& table) {
  table["GroupNormalization"] = group_normalization;
  table["InstanceNormalization"] = instance_normalization;
  table["LayerNormalization"] = layer_normalization;
  table["LpNormalization"] = lp_normalization;
  table["MeanVarianceNormalization"] = mean_variance_normalization;
  table["RMSNormalization"] = table["SimplifiedLayerNormalization"] = rms_normalization;
}

}  // namespace bitfold
