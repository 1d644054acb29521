#pragma once

#include "hw/model/cycle/block.hpp"
#include "hw/model/cycle/index_crossbar.hpp"
#include "hw/spec/dense_layout.hpp"
#include "hw/spec/input_slices.hpp"

namespace bitfold::model {

/// Walks a plane's row table, and issues one step a cycle with the reordered input bits.
///
/// The loops, outermost first: passes (one for each input slice, or a single one with the inner
/// loop), groups, OUs, the input slices of the pass, beats. A record's header says how many beats
/// an OU needs and how long its conversions take. The decoder waits that out, so nothing further
/// down ever has to push back. Without index tables, its addresses count rows and columns.
class InputDecoder : public Block {
 public:
  sc_core::sc_in<bool> go{"go"};
  IndexPort row_table{"row_table"};
  IndexPort output_table{"output_table"};
  Out<Wordlines> out{"out"};

  InputDecoder(const sc_core::sc_module_name& name, PeState& state, int cu)
      : Block(name, state, cu),
        format_(state.index_format),
        timing_(state.timing),
        slices_(state.arch, false) {}

  void clear() override;
  std::vector<Probe> probes() const override;

 private:
  void tick() override;
  void begin_vector();
  void begin_pass();
  void begin_group();
  void begin_ou();
  void issue();
  void wait_for_analog();
  /// These two move on to the next entry or record. The first returns whether it was broken.
  bool read_entry();
  RecordHeader read_header();
  DenseLayout layout() const { return {arch_, job().segment.rows, job().segment.cols}; }
  const PlaneEntry& plane() const { return job().segment.planes[cu_]; }

  const IndexFormat& format_;
  const PeTiming timing_;
  InputSlices slices_;
  Wordlines next_;

  // What is left of each loop. Sets of input slices are masks.
  uint32_t vector_bits_ = 0;
  uint32_t pass_ous_ = 0;
  uint32_t group_ous_ = 0;
  uint32_t ou_bits_ = 0;

  uint32_t pass_bits_ = 0;
  uint32_t group_bits_ = 0;
  uint32_t slot_ = 0;
  uint32_t beat_ = 0;
  uint32_t beats_ = 0;
  uint32_t activation_cycles_ = 0;
  uint32_t analog_cycles_left_ = 0;
  uint32_t row_address_ = 0;
  uint32_t group_address_ = 0;
  uint32_t record_address_ = 0;
  bool group_is_new_ = false;
  Step ou_step_;  // The part of a step that is the same throughout an OU.
  RowEntry entry_;
  OutputRecord header_;
  std::vector<uint8_t> group_inputs_;
};

}  // namespace bitfold::model
