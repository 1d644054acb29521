#pragma once

#include <memory>
#include <vector>

#include "platform/chip/design.hpp"
#include "platform/chip/host.hpp"
#include "platform/chip/interconnect.hpp"
#include "platform/chip/memory.hpp"

namespace bitfold {

class Chip : public Design {
 public:
  Chip(const sc_core::sc_module_name& name, const Config& config, uint32_t pe_count,
       const ChipOptions& options, const Software& software);

  std::optional<sc_core::sc_time> origin() const override { return host_.origin(); }
  void require_finished() const override { host_.require_finished(); }

 private:
  InterruptController interrupts_;
  Host host_;
  Interconnect bus_;
  Memory memory_;
  sc_core::sc_vector<sc_core::sc_signal<bool>> irqs_;
  std::vector<std::unique_ptr<model::PePins>> pes_;
};

}  // namespace bitfold
