#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

/// Algorithms 1 and 2 of Yang et al. (arXiv 2511.14202), line by line. No code is shared with the
/// product.
namespace bitfold::oracle {

/// An entry of L_R and the matching one of L_C.
struct Group {
  std::vector<int> rows;
  std::vector<std::pair<int, int>> pairs;

  bool operator==(const Group&) const = default;
};

/// `cells` is a matrix with `cols` columns, row by row. All-zero rows join no group.
std::vector<Group> reorder(std::span<const uint8_t> cells, int cols, int ou_height);

}  // namespace bitfold::oracle
