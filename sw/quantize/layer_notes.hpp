#pragma once

#include "sw/quantize/products.hpp"

namespace bitfold {

/// What the user should know about a quantisation, with one line for all layers that share a fate.
class LayerNotes {
 public:
  void add(const std::string& text) { layers_[text]; }
  void add(const std::string& fate, const Product& product) {
    layers_[fate].push_back(product.node->name);
  }

  std::vector<std::string> lines() const;

 private:
  std::map<std::string, std::vector<std::string>> layers_;
};

}  // namespace bitfold
