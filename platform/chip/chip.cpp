#include "platform/chip/chip.hpp"

#include "bitfold/spec/address_map.hpp"
#include "platform/chip/pe_setups.hpp"

namespace bitfold {
namespace {

/// The driver stages a job's inputs, and later its outputs, in the same place.
uint64_t job_bytes(const AddressMap& map) {
  return std::max(map.job_bytes(AddressMap::kInputs), map.job_bytes(AddressMap::kOutputs));
}

}  // namespace

Chip::Chip(const sc_core::sc_module_name& name, const Config& config, uint32_t pe_count,
           const ChipOptions& options, const Software& software)
    : sc_module(name),
      interrupts_("interrupts", config.arch, pe_count),
      host_("host", config.arch, interrupts_, software),
      bus_("bus", config.arch, AddressMap(config.arch).window_bytes()),
      memory_("memory", job_bytes(AddressMap(config.arch))),
      irqs_("irq", pe_count) {
  host_.socket.bind(bus_.initiator);
  bus_.targets.bind(memory_.socket);
  const PeSetups setups(config, options.level);
  for (uint32_t number = 0; number < pe_count; ++number) {
    const std::string pe_name = "pe" + std::to_string(number);
    const model::PeSetup setup = setups.of(number);
    pes_.push_back(options.make_pe ? options.make_pe(pe_name.c_str(), number, setup)
                                   : std::make_unique<model::Pe>(pe_name.c_str(), setup));
    bus_.targets.bind(pes_.back()->socket);
    pes_.back()->irq.bind(irqs_[number]);
    interrupts_.lines[number].bind(irqs_[number]);
  }
}

}  // namespace bitfold
