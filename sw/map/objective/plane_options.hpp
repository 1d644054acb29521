#pragma once

#include <optional>

#include "sw/map/mapper.hpp"
#include "sw/map/objective/grouping.hpp"

namespace bitfold {

/// Row groups that have not been improved or packed yet.
struct PlaneDraft {
  RowGroups groups;
  double cycle_pj = 0;  ///< What a cycle was worth when they were chosen.
};

/// One way to map a plane.
struct PlaneOption {
  Cost cost;
  std::optional<PlaneDraft> draft;  ///< If there is one, the cost is an estimate.
  std::vector<Ou> ous;              ///< Otherwise.
};
using PlaneOptions = std::vector<PlaneOption>;

/// Groups of the live rows of `chain`, from the least energy to the fewest cycles.
PlaneOptions draft_plane(const Plane& plane, const RowList& chain, const TileCosts& costs);

PlaneOption finish_draft(const Plane& plane, const PlaneDraft& draft, const TileCosts& costs);

PlaneOption priced_option(std::vector<Ou> ous, const TileCosts& costs);

/// What `mapper` makes of these rows of the plane, roughly, if it leaves them in order.
Cost cost_in_order(const Plane& plane, const RowList& rows, const Mapper& mapper,
                   const TileCosts& costs);

struct SegmentChoice {
  Cost cost;
  std::vector<size_t> options;  ///< For each plane.
};

/// The best option of each plane for the segment as a whole. Only the slowest plane counts for
/// time, so the others spend what time they have on saving energy.
SegmentChoice choose_options(std::span<const PlaneOptions> planes, const TileCosts& costs);

}  // namespace bitfold
