#include "bitfold/hw/model/pe.hpp"

#include "bitfold/hw/model/controller.hpp"
#include "bitfold/hw/model/cycle/clocked_core.hpp"
#include "bitfold/hw/model/tlm/timed_core.hpp"

namespace bitfold::model {
namespace {

std::unique_ptr<Core> make_core(Level level, PeState& state) {
  if (level == Level::kCycle) return std::make_unique<ClockedCore>(state);
  return std::make_unique<TimedCore>(state);
}

}  // namespace

struct Pe::Parts {
  explicit Parts(const PeSetup& setup)
      : state(setup), core(make_core(setup.level, state)), controller("controller", state, *core) {}

  PeState state;
  std::unique_ptr<Core> core;
  Controller controller;
};

Pe::Pe(const sc_core::sc_module_name& name, const PeSetup& setup)
    : PePins(name), parts_(std::make_unique<Parts>(setup)) {
  socket.bind(parts_->controller.socket);
  parts_->controller.irq.bind(irq);
}

Pe::~Pe() = default;

std::vector<Probe> Pe::probes() const {
  return {{"busy", 1, [this] { return parts_->controller.busy(); }},
          {"irq", 1, [this] { return irq.read(); }}};
}

}  // namespace bitfold::model
