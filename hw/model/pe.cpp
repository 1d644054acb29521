#include "bitfold/model.hpp"
#include "hw/model/controller.hpp"
#include "hw/model/cycle/banked/banked_core.hpp"
#include "hw/model/cycle/clocked_core.hpp"
#include "hw/model/tlm/timed_core.hpp"

namespace bitfold::model {
namespace {

std::unique_ptr<Core> make_core(Level level, PeState& state) {
  if (level == Level::kTlm) return std::make_unique<TimedCore>(state);
  if (state.arch.banked()) return std::make_unique<BankedCore>(state);
  return std::make_unique<ClockedCore>(state);
}

const PeSetup& checked(const PeSetup& setup) {
  // A chip has thousands of PEs that are alike.
  thread_local Config known_good;
  // A PE knows no mapper; `dense` is the one that goes with any hardware.
  const Config config{
      .arch = setup.arch, .compiler = {.mapper = "dense"}, .devices = setup.devices};
  if (config != known_good) check_config(config);
  known_good = config;
  constexpr int kMaxReadCycles = 1 << 30;
  const PeTiming& timing = setup.timing;
  if (timing.read_cycles < 1 || timing.read_cycles > kMaxReadCycles ||
      timing.conversion_cycles < 1 || timing.conversion_cycles > INT32_MAX / setup.arch.ou_width) {
    throw InputError("PeSetup::timing: {} cycles a read and {} a conversion are out of range",
                     timing.read_cycles, timing.conversion_cycles);
  }
  const Architecture& arch = setup.arch;
  for (const ListedFault& fault : setup.faults)
    at_place("PeSetup::faults", [&] { check_listed_fault(fault, arch, setup.devices); });
  return setup;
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
    : PePins(name), parts_(std::make_unique<Parts>(checked(setup))) {
  socket.bind(parts_->controller.socket);
  parts_->controller.irq.bind(irq);
  parts_->controller.reset.bind(reset);
}

Pe::~Pe() = default;

std::vector<Probe> Pe::probes() const {
  return {{"busy", 1, [this] { return parts_->controller.busy(); }},
          {"irq", 1, [this] { return irq.read(); }}};
}

}  // namespace bitfold::model
