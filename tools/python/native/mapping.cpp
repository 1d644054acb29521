#include "bitfold/spec/config.hpp"
#include "sw/map/foreign_ous.hpp"
#include "sw/map/packing.hpp"
#include "tools/python/native/bindings.hpp"

namespace bitfold::python {
namespace {

Plane checked_plane(std::string_view cells, int rows, int cols, const Architecture& arch) {
  if (rows < 1 || cols < 1 || rows > arch.tile_rows() || cols > arch.tile_cols() ||
      std::ssize(cells) != int64_t{rows} * cols) {
    throw InputError("the plane is {} x {}, but a crossbar takes 1 x 1 to {} x {}", rows, cols,
                     arch.tile_rows(), arch.tile_cols());
  }
  return {rows, cols, {cells.begin(), cells.end()}};
}

py::list pack(const Config& config, std::string_view cells, int rows, int cols,
              const std::vector<std::vector<int64_t>>& groups) {
  const Plane plane = checked_plane(cells, rows, cols, config.arch);
  RowGroups checked;
  for (const std::vector<int64_t>& group : groups) {
    if (std::ssize(group) > config.arch.ou_height) {
      throw InputError("group {} has {} rows, but ou.height is {}", checked.size(), group.size(),
                       config.arch.ou_height);
    }
    for (const int64_t row : group) {
      if (row >= 0 && row < rows) continue;
      throw InputError("group {}: row {} is outside the plane, which has {}", checked.size(), row,
                       rows);
    }
    // Ascending rows index best.
    std::ranges::sort(checked.emplace_back(group.begin(), group.end()));
  }
  return ou_tuples(pack_groups(plane, checked, config.arch));
}

void check_ous(const Config& config, std::string_view cells, int rows, int cols,
               std::string_view message) {
  read_foreign_ous(message, checked_plane(cells, rows, cols, config.arch), config.arch);
}

}  // namespace

py::list ou_tuples(std::span<const Ou> ous) {
  py::list tuples;
  for (const Ou& ou : ous) {
    std::string cells;
    std::vector<RowList> outputs;
    for (const StoredColumn& column : ou.columns) {
      cells.append(column.cells.begin(), column.cells.end());
      outputs.emplace_back(column.outputs.begin(), column.outputs.end());
    }
    tuples.append(py::make_tuple(ou.rows, py::bytes(cells), outputs));
  }
  return tuples;
}

void bind_mapping(py::module_& module) {
  module.def("pack", pack).def("check_ous", check_ous);
}

}  // namespace bitfold::python
