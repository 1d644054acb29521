#include "sw/map/foreign_ous.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "bitfold/common/error.hpp"

namespace bitfold {
namespace {

class ForeignOuReader {
 public:
  ForeignOuReader(std::span<const int64_t> words, const Plane& plane, const Architecture& arch)
      : words_(words), plane_(plane), arch_(arch) {}

  std::vector<Ou> read_all() {
    const int64_t count = take(1).front();
    if (count > arch_.slots())
      throw InputError("{} OUs, but a crossbar has only {} slots", count, arch_.slots());
    std::vector<Ou> ous;
    for (int64_t i = 0; i < count; ++i)
      ous.push_back(at_place(fmt::format("OU {}", i), [&] { return read_ou(); }));
    return ous;
  }

 private:
  std::span<const int64_t> take(uint64_t count) {
    if (count > words_.size()) throw InputError("the list of OUs is cut short");
    const auto taken = words_.first(count);
    words_ = words_.subspan(count);
    return taken;
  }

  int64_t take_count(const char* what, const char* key, int most) {
    const int64_t count = take(1).front();
    if (count < 1) throw InputError("has no {}s", what);
    if (count > most) throw InputError("has {} {}s, but {} is {}", count, what, key, most);
    return count;
  }

  RowList take_indices(const char* what, const char* key, int most, int limit) {
    RowList indices;
    for (const int64_t index : take(take_count(what, key, most))) {
      if (index < 0 || index >= limit)
        throw InputError("{} {} is outside the plane, which has {}", what, index, limit);
      if (std::ranges::count(indices, index) > 0)
        throw InputError("{} {} is listed twice", what, index);
      indices.push_back(index);
    }
    return indices;
  }

  StoredColumn read_column(const RowList& rows) {
    const auto cells = take(take(1).front());
    if (cells.size() != rows.size())
      throw InputError("has {} cells for {} rows", cells.size(), rows.size());
    for (size_t i = 0; i < cells.size(); ++i) {
      if (cells[i] >= 0 && cells[i] <= arch_.max_cell()) continue;
      throw InputError("the cell of row {} is {}, but a cell holds 0 to {}", rows[i], cells[i],
                       arch_.max_cell());
    }
    const RowList outputs = take_indices("output", "ou.fanout", arch_.fanout, plane_.cols);
    return {{cells.begin(), cells.end()}, {outputs.begin(), outputs.end()}};
  }

  Ou read_ou() {
    Ou ou{take_indices("row", "ou.height", arch_.ou_height, plane_.rows)};
    const int64_t columns = take_count("column", "ou.width", arch_.ou_width);
    for (int64_t i = 0; i < columns; ++i) {
      ou.columns.push_back(
          at_place(fmt::format("stored column {}", i), [&] { return read_column(ou.rows); }));
    }
    if (arch_.fanout == 2) {
      std::stable_partition(ou.columns.begin(), ou.columns.end(),
                            [](const StoredColumn& column) { return column.outputs.size() == 2; });
    }
    return ou;
  }

  std::span<const int64_t> words_;
  const Plane& plane_;
  const Architecture& arch_;
};

/// Calls `visit(ou, index in the plane, value)` for what each stored cell adds to each output.
template <class Visit>
void for_each_stored_cell(const std::vector<Ou>& ous, const Plane& plane, const Visit& visit) {
  for (size_t ou = 0; ou < ous.size(); ++ou) {
    for (const StoredColumn& column : ous[ou].columns) {
      for (const size_t output : column.outputs) {
        for (size_t i = 0; i < column.cells.size(); ++i)
          visit(ou, ous[ou].rows[i] * static_cast<size_t>(plane.cols) + output, column.cells[i]);
      }
    }
  }
}

void require_sum_is_plane(const std::vector<Ou>& ous, const Plane& plane) {
  std::vector<int> sums(plane.cells.size());
  for_each_stored_cell(ous, plane, [&](size_t, size_t index, int value) { sums[index] += value; });
  const size_t first = std::ranges::mismatch(sums, plane.cells).in1 - sums.begin();
  if (first == sums.size()) return;
  size_t wrong = 0;
  for (size_t i = first; i < sums.size(); ++i) wrong += sums[i] != plane.cells[i];
  std::vector<std::string> parts;
  for_each_stored_cell(ous, plane, [&](size_t ou, size_t index, int value) {
    if (index == first) parts.push_back(fmt::format("{} from OU {}", value, ou));
  });
  throw InputError(
      "row {}, column {}: the plane has {}, but the OUs add up to {} ({}); cells that differ: {} "
      "of {} x {}",
      first / plane.cols, first % plane.cols, plane.cells[first], sums[first],
      parts.empty() ? "none covers it" : fmt::format("{}", fmt::join(parts, ", ")), wrong,
      plane.rows, plane.cols);
}

}  // namespace

std::vector<Ou> read_foreign_ous(std::string_view message, const Plane& plane,
                                 const Architecture& arch) {
  std::vector<int64_t> words(message.size() / sizeof(int64_t));
  message.copy(reinterpret_cast<char*>(words.data()), words.size() * sizeof(int64_t));
  std::vector<Ou> ous = ForeignOuReader(words, plane, arch).read_all();
  require_sum_is_plane(ous, plane);
  return ous;
}

}  // namespace bitfold
