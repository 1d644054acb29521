#include "hw/model/cycle/adc_bank.hpp"

#include "common/arithmetic.hpp"

namespace bitfold::model {

AdcBank::AdcBank(const sc_core::sc_module_name& name, PeState& state, int cu)
    : PipelineStage(name, state, cu), state_(state), devices_(state.devices), scale_(arch_) {
  for (int column = 0; column < arch_.ou_width; ++column)
    offsets_.push_back(devices_.adc_offset(cu, column % arch_.adcs()));
  SC_METHOD(release_multiplexer);
  sensitive << go.pos();
  dont_initialize();
}

void AdcBank::advance(const Bitlines& input, Codes& next) {
  const Step& step = input.step;
  clipped_ = false;
  if (!step.convert) return;
  counters_.mux_switches += std::exchange(selected_lane_, step.lane) != step.lane;
  counters_.adc_conversions += input.values.size();
  next.values.resize(input.values.size());
  const int max_code = arch_.max_adc_code();
  int clips = 0;
  for (int column = 0; column < std::ssize(input.values); ++column) {
    Current sensed = input.values[column] + offsets_[column];
    if (devices_.read_noise().on()) {
      sensed += devices_.read_noise().at(
          ReadNoise::place_of(arch_, cu_, static_cast<int>(step.slot), column),
          job().tag + step.vector, step.bit);
    }
    const int nearest = nearest_code(sensed);
    clips += nearest > max_code;
    next.values[column] = std::clamp(nearest, 0, max_code);
  }
  counters_.adc_clips += clips;
  clipped_ = clips > 0;
  if (recodes()) recode(step, next.values);
}

int AdcBank::nearest_code(Current sensed) const {
  if (!arch_.adc_scales()) return (sensed + kStep / 2) >> kCurrentFractionBits;
  const float code = static_cast<float>(sensed) * scale_.codes_per_current;
  return static_cast<int>(std::lrint(std::clamp(code, -AdcScale::kFarCode, AdcScale::kFarCode)));
}

void AdcBank::recode(const Step& step, std::vector<int32_t>& codes) {
  raw_codes_ = codes;
  for (int column = 0; column < std::ssize(codes); ++column) {
    codes[column] =
        static_cast<int32_t>(std::lrint(static_cast<float>(codes[column]) * scale_.steps_per_code));
    if (state_.flipped(cu_, {step.band, step.lane}, column))
      codes[column] = step.level_sum * arch_.max_cell() - codes[column];
  }
}

std::vector<Probe> AdcBank::probes() const {
  std::vector<Probe> list{step_probe("valid", 1, out, &Step::convert),
                          step_probe("lane", bits_for(arch_.lanes()), out, &Step::lane),
                          {"clipped", 1, [this] { return clipped_; }}};
  const auto as_is = [](int32_t code) { return static_cast<uint32_t>(code); };
  if (!recodes()) {
    add_value_probes(list, "code", arch_.ou_width, arch_.adc_bits, out, as_is);
    return list;
  }
  for (size_t i = 0; i < static_cast<size_t>(arch_.ou_width); ++i) {
    list.push_back({"code_" + std::to_string(i), arch_.adc_bits,
                    [this, i] { return i < out->read().values.size() ? raw_codes_[i] : 0; }});
  }
  add_value_probes(list, arch_.flip_columns ? "unflipped" : "steps", arch_.ou_width, 32, out,
                   as_is);
  return list;
}

}  // namespace bitfold::model
