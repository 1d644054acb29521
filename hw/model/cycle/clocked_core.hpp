#pragma once

#include <memory>
#include <vector>

#include "bitfold/hw/model/cycle/cu.hpp"
#include "bitfold/hw/model/cycle/sequencer.hpp"

namespace bitfold::model {

/// The `cycle` level: a sequencer and the CUs, as children of the module under construction.
class ClockedCore : public Core {
 public:
  explicit ClockedCore(PeState& state);

  void start(const Job& job, EndAfter end_after) override {
    sequencer_.start(job, std::move(end_after));
  }

 private:
  sc_core::sc_signal<bool> clk_{"clk"};
  sc_core::sc_signal<bool> go_{"go"};
  sc_core::sc_signal<Task> task_{"task"};
  Sequencer sequencer_;
  std::vector<std::unique_ptr<Cu>> cus_;
};

}  // namespace bitfold::model
