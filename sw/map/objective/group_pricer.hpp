#pragma once

#include "sw/map/objective/tile_costs.hpp"

namespace bitfold {

struct GroupCost {
  Cost cost;
  int ous = 0;
};

/// Estimates what some rows of a plane, in ascending order, would cost as a group, without building
/// its OUs.
class GroupPricer {
 public:
  /// Both must outlive the object. With a `fanout` of 1, only zero columns are saved.
  GroupPricer(const Plane& plane, const TileCosts& costs, int fanout);

  /// With zero columns dropped and equal ones shared.
  GroupCost shared(std::span<const uint16_t> rows);

  /// With every cell stored in its place.
  GroupCost plain(std::span<const uint16_t> rows) const;

 private:
  struct Columns {
    int stored = 0;
    int outputs = 0;
    int leader_width = 0;
    int follower_width = 0;
  };
  struct OpenColumn {
    uint16_t room = 0;
    uint16_t next_output = 0;
  };

  Columns share(std::span<const uint16_t> rows);
  GroupCost price(std::span<const uint16_t> rows, const Columns& columns) const;
  double entry_bits(std::span<const uint16_t> rows) const;

  const Plane& plane_;
  const TileCosts& costs_;
  const Architecture& arch_;
  int fanout_;
  uint16_t multiplier_;
  uint32_t least_entry_bits_;
  std::vector<uint32_t> header_bits_;  // Of a record, by its columns.
  std::vector<uint16_t> patterns_;
  std::vector<uint16_t> live_;
  std::vector<OpenColumn> open_;  // By pattern; all without room between calls.
};

}  // namespace bitfold
