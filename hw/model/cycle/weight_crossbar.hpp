#pragma once

#include <map>

#include "hw/model/cycle/block.hpp"

namespace bitfold::model {

/// Sums the currents of the driven rows on each stored column of one OU.
class WeightCrossbar : public PipelineStage<Wordlines, Bitlines> {
 public:
  WeightCrossbar(const sc_core::sc_module_name& name, PeState& state, int cu)
      : PipelineStage(name, state, cu),
        cells_(state.of_cu(cu, AddressMap::kCells)),
        devices_(state.devices),
        cell_current_(state.cell_current) {}

  std::vector<Probe> probes() const override;

 private:
  void advance(const Wordlines& input, Bitlines& next) override;
  const SlotCurrents& currents_of(const Step& step, int rows);
  void add_currents(const SlotCurrents& currents, std::span<const uint8_t> wordlines,
                    std::span<Current> bitlines);
  /// `first` is the address of the slot's first cell.
  void count_ones(uint64_t first, std::span<const uint8_t> wordlines,
                  std::span<Current> bitlines) const;

  const Storage& cells_;
  const DeviceModel& devices_;
  uint64_t& cell_current_;
  /// By band and lane. They hold while `cells_` has this version.
  std::map<std::pair<int, int>, SlotCurrents> slots_;
  uint64_t version_ = 0;
};

}  // namespace bitfold::model
