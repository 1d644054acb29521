#pragma once

#include "hw/model/cycle/block.hpp"

namespace bitfold::model {

/// The ADCs, behind a multiplexer that selects the lane. They give all codes of an OU at once; the
/// input decoder allows for the time that this takes. A code leaves as the sum that it stands for,
/// which differs from it if the range is set or the column is flipped.
class AdcBank : public PipelineStage<Bitlines, Codes> {
 public:
  sc_core::sc_in<bool> go{"go"};

  SC_HAS_PROCESS(AdcBank);
  AdcBank(const sc_core::sc_module_name& name, PeState& state, int cu);

  std::vector<Probe> probes() const override;

 private:
  void advance(const Bitlines& input, Codes& next) override;
  void release_multiplexer() { selected_lane_ = -1; }
  int nearest_code(Current sensed) const;
  bool recodes() const { return arch_.flip_columns || arch_.adc_scales(); }
  void recode(const Step& step, std::vector<int32_t>& codes);

  const PeState& state_;
  const DeviceModel& devices_;
  const AdcScale scale_;
  std::vector<Current> offsets_;  // By column.
  std::vector<int32_t> raw_codes_;
  int selected_lane_ = -1;
  bool clipped_ = false;
};

}  // namespace bitfold::model
