#include "sw/graph/ops/addressing.hpp"

#include <algorithm>

#include "bitfold/common/error.hpp"

namespace bitfold {

int64_t resolve_index(int64_t index, int64_t length) {
  if (index < -length || index >= length) {
    throw InputError("index {} is outside an axis of {}", index, length);
  }
  return index < 0 ? index + length : index;
}

std::vector<int64_t> indexed_elements(const Shape& data, const Tensor& indices, size_t axis) {
  if (indices.rank() != data.size()) throw InputError("the data and the indices differ in rank");
  std::vector<int64_t> picks = indices.integers();
  Shape index(data.size());
  for (int64_t& pick : picks) {
    int64_t flat = 0;
    for (size_t i = 0; i < data.size(); ++i) {
      flat = flat * data[i] + resolve_index(i == axis ? pick : index[i], data[i]);
    }
    pick = flat;
    advance(index, indices.shape());
  }
  return picks;
}

IndexedRows indexed_rows(const Tensor& x, const Tensor& indices, size_t batch_axes) {
  const size_t depth = indices.rank() > batch_axes ? indices.shape().back() : 0;
  if (depth == 0 || batch_axes + depth > x.rank() ||
      !std::equal(x.shape().begin(), x.shape().begin() + batch_axes, indices.shape().begin())) {
    throw InputError("indices of {} do not fit {}", shape_text(indices.shape()),
                     shape_text(x.shape()));
  }
  const Shape row(x.shape().begin() + batch_axes + depth, x.shape().end());
  IndexedRows result{{},
                     with_first_axis(split_at(x.shape(), batch_axes + depth).outer, row),
                     {indices.shape().begin(), indices.shape().end() - 1}};
  result.picked.insert(result.picked.end(), row.begin(), row.end());
  const std::vector<int64_t> tuples = indices.integers();
  const AxisSplit batches = split_at(indices.shape(), batch_axes);
  for (size_t at = 0; at < tuples.size(); at += depth) {
    auto flat = static_cast<int64_t>(at / (batches.length * batches.inner));
    for (size_t i = 0; i < depth; ++i) {
      const int64_t length = x.shape()[batch_axes + i];
      flat = flat * length + resolve_index(tuples[at + i], length);
    }
    result.rows.push_back(flat);
  }
  return result;
}

}  // namespace bitfold
