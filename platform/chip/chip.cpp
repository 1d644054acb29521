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

std::unique_ptr<model::PePins> make_chip_pe(const PeSetups& setups, const ChipOptions& options,
                                            uint32_t number) {
  const std::string name = "pe" + std::to_string(number);
  model::PeSetup setup = setups.of(number);
  if (std::ranges::count(options.clocked_pes, number) > 0) setup.level = model::Level::kCycle;
  return options.make_pe ? options.make_pe(name.c_str(), number, setup)
                         : std::make_unique<model::Pe>(name.c_str(), setup);
}

Chip::Chip(const sc_core::sc_module_name& name, const Config& config, uint32_t pe_count,
           const ChipOptions& options, const Software& software)
    : Design(name),
      interrupts_("interrupts", config.arch, pe_count),
      host_("host", config.arch, interrupts_, software),
      bus_("bus", config.arch, AddressMap(config.arch).window_bytes()),
      memory_("memory", job_bytes(AddressMap(config.arch))),
      irqs_("irq", pe_count) {
  host_.socket.bind(bus_.initiator);
  bus_.targets.bind(memory_.socket);
  const PeSetups setups(config, options.level);
  for (uint32_t number = 0; number < pe_count; ++number) {
    pes_.push_back(make_chip_pe(setups, options, number));
    bus_.targets.bind(pes_.back()->socket);
    pes_.back()->irq.bind(irqs_[number]);
    interrupts_.lines[number].bind(irqs_[number]);
  }
}

}  // namespace bitfold
