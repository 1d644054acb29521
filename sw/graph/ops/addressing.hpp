#pragma once

#include "sw/data/layout.hpp"

// What the indices of the gathering and scattering operators address.
namespace bitfold {

/// Counts a negative `index` from the end, and checks it.
int64_t resolve_index(int64_t index, int64_t length);

inline Tensor flattened(const Tensor& x) {
  return x.reshaped({static_cast<int64_t>(x.size())});
}

/// For GatherElements and ScatterElements: the flat place in `data` that each index names.
std::vector<int64_t> indexed_elements(const Shape& data, const Tensor& indices, size_t axis);

/// What GatherND and ScatterND address: rows of the data, once its leading axes are merged.
struct IndexedRows {
  std::vector<int64_t> rows;
  Shape as_rows;  ///< The data's shape, so merged.
  Shape picked;   ///< The shape of all the addressed rows.
};

IndexedRows indexed_rows(const Tensor& x, const Tensor& indices, size_t batch_axes);

}  // namespace bitfold
