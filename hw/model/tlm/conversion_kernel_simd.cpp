#include <span>

#include "hw/model/tlm/conversion_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hw/model/tlm/conversion_kernel_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bitfold::model::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class Lane, size_t kSlices>
class ColumnConverter {
 public:
  ColumnConverter(const ColumnList& list, const ConversionBlock<Lane>& block)
      : list_(list), block_(block), fraction_bits_(list.fraction_bits) {}

  uint64_t run(const Lane* conductances) const {
    uint64_t clips = 0;
    for (size_t v = 0; v < block_.vectors; v += hn::Lanes(kTag))
      clips += run_lanes(conductances, v);
    return clips;
  }

 private:
  using Tag = hn::CappedTag<Lane, kBlockVectors>;
  using Vector = hn::Vec<Tag>;
  static constexpr Tag kTag{};
  static constexpr size_t kRowLanes = kSlices * kBlockVectors;

  /// For the vectors from `v` on that fill a register.
  HWY_INLINE uint64_t run_lanes(const Lane* conductances, size_t v) const {
    const uint16_t* group_rows = list_.group_rows.data();
    const ColumnList::Column* column = list_.columns.data();
    const uint16_t* rows = list_.cell_rows.data();
    const uint16_t* outputs = list_.outputs.data();
    uint64_t clips = 0;
    Vector recent_clips = hn::Zero(kTag);
    size_t recent_columns = 0;
    for (const ColumnList::Group& group : list_.groups) {
      if (block_.skips_zeros) find_active({group_rows, group.rows}, v);
      group_rows += group.rows;
      for (const auto* end = column + group.columns; column != end; ++column) {
        Vector currents[kSlices];
        add_currents(*column, rows, conductances, v, currents);
        route(convert(currents, v, recent_clips), column->weight, {outputs, column->outputs}, v);
        rows += column->cells;
        conductances += column->cells;
        outputs += column->outputs;
        // The sum of all lanes must fit one.
        if (++recent_columns % (INT16_MAX / kRowLanes) != 0) continue;
        clips += hn::GetLane(hn::SumOfLanes(kTag, recent_clips));
        recent_clips = hn::Zero(kTag);
      }
    }
    return clips + hn::GetLane(hn::SumOfLanes(kTag, recent_clips));
  }

  HWY_INLINE void find_active(std::span<const uint16_t> rows, size_t v) const {
    for (size_t at = v; at < kRowLanes; at += kBlockVectors) {
      Vector any = hn::Zero(kTag);
      for (const uint16_t row : rows)
        any = hn::Or(any, hn::Load(kTag, block_.levels + row * kRowLanes + at));
      hn::Store(hn::VecFromMask(kTag, hn::Gt(any, hn::Zero(kTag))), kTag, block_.active + at);
    }
  }

  HWY_INLINE void add_currents(const ColumnList::Column& column, const uint16_t* rows,
                               const Lane* conductances, size_t v, Vector* currents) const {
    HWY_UNROLL(8)
    for (size_t i = 0; i < kSlices; ++i) currents[i] = hn::Set(kTag, column.bias);
    if (block_.noise != nullptr) {
      HWY_UNROLL(8)
      for (size_t i = 0; i < kSlices; ++i) {
        for (const uint32_t entry :
             ReadNoise::entries(block_.noise_key, column.noise_place, block_.slice_bits[i])) {
          currents[i] = hn::Add(currents[i], hn::LoadU(kTag, block_.noise + entry + v));
        }
      }
    }
    for (size_t cell = 0; cell < column.cells; ++cell) {
      const Vector conductance = hn::Set(kTag, conductances[cell]);
      const Lane* levels = block_.levels + rows[cell] * kRowLanes + v;
      HWY_UNROLL(8)
      for (size_t i = 0; i < kSlices; ++i) {
        currents[i] =
            hn::Add(currents[i], hn::Mul(conductance, hn::Load(kTag, levels + i * kBlockVectors)));
      }
    }
  }

  HWY_INLINE Vector nearest_code(Vector current) const {
    if constexpr (sizeof(Lane) == 4) {
      if (block_.scale) return scaled(current, block_.scale->codes_per_current);
    }
    return hn::ShiftRightSame(current, fraction_bits_);
  }

  HWY_INLINE Vector steps_of(Vector code) const {
    if constexpr (sizeof(Lane) == 4) {
      if (block_.scale) return scaled(code, block_.scale->steps_per_code);
    }
    return code;
  }

  static HWY_INLINE Vector scaled(Vector value, float factor) {
    const hn::Rebind<float, Tag> floats;
    const auto product = hn::Mul(hn::ConvertTo(floats, value), hn::Set(floats, factor));
    return hn::NearestInt(hn::Max(hn::Min(product, hn::Set(floats, AdcScale::kFarCode)),
                                  hn::Set(floats, -AdcScale::kFarCode)));
  }

  /// Converts each slice, and shifts and adds them.
  HWY_INLINE Vector convert(Vector* currents, size_t v, Vector& clips) const {
    const Vector max_code = hn::Set(kTag, block_.max_code);
    if (block_.active != nullptr) {
      HWY_UNROLL(8)
      for (size_t i = 0; i < kSlices; ++i)
        currents[i] = hn::And(currents[i], hn::Load(kTag, block_.active + i * kBlockVectors + v));
    }
    Vector total = hn::Zero(kTag);
    HWY_UNROLL(8)
    for (size_t i = 0; i < kSlices; ++i) {
      const Vector code = nearest_code(currents[i]);
      clips = hn::IfThenElse(hn::Gt(code, max_code), hn::Add(clips, hn::Set(kTag, 1)), clips);
      total = hn::Add(total, hn::Mul(steps_of(hn::Max(hn::Min(code, max_code), hn::Zero(kTag))),
                                     hn::Set(kTag, block_.slice_weights[i])));
    }
    return total;
  }

  HWY_INLINE void route(Vector total, int32_t weight, std::span<const uint16_t> outputs,
                        size_t v) const {
    const hn::CappedTag<int32_t, kBlockVectors * sizeof(Lane) / sizeof(int32_t)> words;
    const auto add = [&](auto terms, size_t output, size_t at) HWY_ATTR {
      int32_t* sums = block_.sums + output * kBlockVectors + v + at;
      hn::Store(hn::Add(hn::Load(words, sums), terms), words, sums);
    };
    const auto weights = hn::Set(words, weight);
    if constexpr (sizeof(Lane) == 4) {
      for (const uint16_t output : outputs) add(hn::Mul(total, weights), output, 0);
    } else {
#if HWY_TARGET == HWY_SCALAR
      for (const uint16_t output : outputs)
        add(hn::Mul(hn::PromoteTo(words, total), weights), output, 0);
#else
      const hn::Half<Tag> half;
      const auto low = hn::Mul(hn::PromoteTo(words, hn::LowerHalf(half, total)), weights);
      const auto high = hn::Mul(hn::PromoteTo(words, hn::UpperHalf(half, total)), weights);
      for (const uint16_t output : outputs) {
        add(low, output, 0);
        add(high, output, hn::Lanes(words));
      }
#endif
    }
  }

  const ColumnList& list_;
  const ConversionBlock<Lane> block_;  // A copy cannot alias the sums.
  const int fraction_bits_;
};

uint64_t convert_narrow(const ColumnList& list, const ConversionBlock<int16_t>& block) {
  return block.slices == 4 ? ColumnConverter<int16_t, 4>(list, block).run(list.narrow.data())
                           : ColumnConverter<int16_t, 8>(list, block).run(list.narrow.data());
}

uint64_t convert_wide(const ColumnList& list, const ConversionBlock<int32_t>& block) {
  return block.slices == 4 ? ColumnConverter<int32_t, 4>(list, block).run(list.wide.data())
                           : ColumnConverter<int32_t, 8>(list, block).run(list.wide.data());
}

}  // namespace bitfold::model::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitfold::model {

HWY_EXPORT(convert_narrow);
HWY_EXPORT(convert_wide);

uint64_t convert_columns(const ColumnList& list, const ConversionBlock<int16_t>& block) {
  return HWY_DYNAMIC_DISPATCH(convert_narrow)(list, block);
}

uint64_t convert_columns(const ColumnList& list, const ConversionBlock<int32_t>& block) {
  return HWY_DYNAMIC_DISPATCH(convert_wide)(list, block);
}

}  // namespace bitfold::model
#endif
