// Operators over whole rows: reductions, arg-max and softmax.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "sw/graph/operator.hpp"
#include "sw/graph/ops/rows.hpp"

namespace bitfold {
namespace {

using Row = AxisRows::Row;

double log_sum_exp(Row row) {
  const double largest = largest_of(row);
  if (std::isinf(largest)) return largest;
  double sum = 0;
  for (const double x : row) sum += std::exp(x - largest);
  return largest + std::log(sum);
}

Operator reduction(double (*function)(Row)) {
  return [function](const Call& call) -> Outputs {
    const Tensor& x = call.input(0);
    Axes axes = call.list(1, "axes");
    if (axes.empty() && !call.node.flag("noop_with_empty_axes")) axes = all_axes(x.rank());
    call.operations = x.size();
    return {AxisRows(x, axes).reduce(function, call.node.flag("keepdims", true)).cast(x.type())};
  };
}

Operator global_pool(const std::function<double(Row)>& function) {
  return [function](const Call& call) -> Outputs {
    const Tensor& x = call.input(0);
    call.operations = x.size();
    return {AxisRows(x, axes_from(2, x.rank())).reduce(function, true).cast(x.type())};
  };
}

Outputs global_lp_pool(const Call& call) {
  const double p = call.node.real("p", 2);
  return global_pool([p](Row row) {
    for (double& x : row) x = std::pow(std::abs(x), p);
    return std::pow(sum_of(row), 1 / p);
  })(call);
}

Operator arg_extreme(double sign) {
  return [sign](const Call& call) -> Outputs {
    const bool last = call.node.flag("select_last_index");
    const auto position = [=](Row row) {
      size_t best = 0;
      for (size_t i = 1; i < row.size(); ++i) {
        if (sign * row[i] > sign * row[best] || (last && row[i] == row[best])) best = i;
      }
      return static_cast<double>(best);
    };
    call.operations = call.input(0).size();
    AxisRows rows(call.input(0), {call.node.integer("axis", 0)});
    return {rows.reduce(position, call.node.flag("keepdims", true)).cast(DType::kInt64)};
  };
}

/// Before opset 13 a row runs over "axis" and every axis after it.
Operator softmax_like(void (*function)(Row)) {
  return [function](const Call& call) -> Outputs {
    const Tensor& x = call.floats(0);
    const Axes axes = call.opset >= 13 ? Axes{call.node.integer("axis", -1)}
                                       : axes_from(call.axis(x.rank() == 1 ? 0 : 1), x.rank());
    call.operations = 3 * x.size();
    return {AxisRows(x, axes).transform(function)};
  };
}

void log_softmax(Row row) {
  const double total = log_sum_exp(row);
  for (double& x : row) x -= total;
}

void softmax(Row row) {
  log_softmax(row);
  for (double& x : row) x = std::exp(x);
}

void hardmax(Row row) {
  const auto best = std::ranges::max_element(row);
  std::ranges::fill(row, 0);
  *best = 1;
}

Outputs cumulative_sum(const Call& call) {
  const bool reverse = call.node.flag("reverse");
  const bool exclusive = call.node.flag("exclusive");
  return {AxisRows(call.input(0), call.scalar(1).integers()).transform([=](Row row) {
    double sum = 0;
    for (size_t i = 0; i < row.size(); ++i) {
      double& x = row[reverse ? row.size() - 1 - i : i];
      const double before = std::exchange(sum, sum + x);
      x = exclusive ? before : sum;
    }
  })};
}

Outputs top_k(const Call& call) {
  const Tensor& x = call.input(0);
  const size_t axis = call.axis(-1);
  const int64_t count = call.has(1) ? call.scalar(1).integers()[0] : call.node.integer("k");
  if (count < 0 || count > x.shape()[axis]) throw InputError("k = {} is out of range", count);
  const double sign = call.node.flag("largest", true) ? -1 : 1;
  const auto sorted = [&](bool positions) {
    AxisRows rows(x.cast(DType::kFloat64), {static_cast<int64_t>(axis)});
    const Tensor all = rows.transform([=](Row row) {
      std::vector<std::pair<double, size_t>> keyed(row.size());
      for (size_t i = 0; i < row.size(); ++i)
        keyed[i] = {std::isnan(row[i]) ? HUGE_VAL : sign * row[i], i};
      std::sort(keyed.begin(), keyed.end());
      for (size_t i = 0; i < row.size(); ++i) {
        row[i] = positions ? static_cast<double>(keyed[i].second) : sign * keyed[i].first;
      }
    });
    return take(all, axis, all_axes(count));
  };
  return {sorted(false).cast(x.type()), sorted(true).cast(DType::kInt64)};
}

}  // namespace

void add_reduction_operators(OperatorTable& table) {
  table["ReduceL1"] = reduction(sum_of_magnitudes);
  table["ReduceL2"] = reduction([](Row row) { return std::sqrt(sum_of_squares(row)); });
  table["ReduceLogSum"] = reduction([](Row row) { return std::log(sum_of(row)); });
  table["ReduceLogSumExp"] = reduction(log_sum_exp);
  table["ReduceMax"] = reduction(largest_of);
  table["ReduceMean"] = reduction(mean_of);
  table["ReduceMin"] =
      reduction([](Row row) { return row.empty() ? HUGE_VAL : std::ranges::min(row); });
  table["ReduceProd"] = reduction(
      [](Row row) { return std::accumulate(row.begin(), row.end(), 1.0, std::multiplies()); });
  table["ReduceSum"] = reduction(sum_of);
  table["ReduceSumSquare"] = reduction(sum_of_squares);
  table["GlobalAveragePool"] = global_pool(mean_of);
  table["GlobalLpPool"] = global_lp_pool;
  table["GlobalMaxPool"] = global_pool(largest_of);
  table["ArgMax"] = arg_extreme(1);
  table["ArgMin"] = arg_extreme(-1);
  table["Hardmax"] = softmax_like(hardmax);
  table["LogSoftmax"] = softmax_like(log_softmax);
  table["Softmax"] = softmax_like(softmax);
  table["CumSum"] = cumulative_sum;
  table["TopK"] = top_k;
}

}  // namespace bitfold
