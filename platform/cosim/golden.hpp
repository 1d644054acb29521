#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace bitfold::cosim {

/// Gives the value that a signal should have. It is called once each time the signal is compared.
using Reader = std::function<uint32_t()>;

/// What expected values are made from.
class Golden {
 public:
  virtual ~Golden() = default;

  /// A probe of the cycle model, named from its PE down.
  virtual std::function<uint64_t()> probe(const std::string& name) const = 0;
  /// 32 bits of one of the model's regions, from a bit address on; zero past its end.
  virtual uint32_t bits(int region, uint64_t address) = 0;
  /// The RTL's own value of a boundary. A combinational block is judged on the inputs that it got.
  virtual const uint32_t* observed(const std::string& path) const = 0;
};

}  // namespace bitfold::cosim
