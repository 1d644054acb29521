#pragma once

#include "sw/import/graph_builder.hpp"

namespace bitfold {

/// The bytes, with one scale and zero point, that the file itself quantises a float value to.
struct OwnIntegers {
  const Node* dequantizer = nullptr;  ///< The value is its result, or is made of its elements.
  DType type = DType::kUint8;         ///< That suits their range; not always the file's.
  int bits = 8;
  bool bipolar = false;  ///< They are -1 or 1, or 0 for padding.
};

/// Traces values back through a graph that does not change meanwhile.
class OwnIntegerFinder {
 public:
  explicit OwnIntegerFinder(const FixedGraph& fixed);

  std::optional<OwnIntegers> find(ValueId value) const;

 private:
  struct Bounds {
    double least;
    double most;
    bool bipolar = false;
  };

  bool keeps_grid(const Node& node) const;
  const Node* source_of(ValueId value, bool& rectified) const;
  Bounds bounds_of(ValueId integers, const Bounds& of_type) const;

  const FixedGraph& fixed_;
  std::map<ValueId, const Node*> producers_;
};

}  // namespace bitfold
