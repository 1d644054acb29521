#pragma once

#include <optional>

#include "common/files.hpp"
#include "sw/graph/graph.hpp"

namespace bitfold {

inline constexpr int kOldestOpset = 1;
inline constexpr int kNewestOpset = 25;
inline constexpr uint64_t kMaxGraphBytes = uint64_t{8} << 30;  ///< All tensors of a graph.
inline constexpr int kMaxGraphNesting = 32;                    ///< Functions and branches.

/// An attribute of GatherBlockQuantized: its table had 4 bits an element before it was widened.
inline constexpr const char* kWidenedTable = "bitfold.widened_table";

/// What a file declares of a graph's input or output.
struct Declaration {
  std::string name;
  int onnx_type = 0;           ///< 0 if it is no tensor, or undeclared.
  std::optional<Shape> shape;  ///< -1 for an open dimension.
};

/// An ONNX file with its nodes sorted and its functions inlined. Its operators are unchecked.
struct OnnxFile {
  Graph graph;
  std::vector<Declaration> inputs;  ///< Those of `graph`, in order.
  std::vector<Declaration> outputs;
  std::map<ValueId, std::string> constant_names;
  std::map<std::string, std::string> metadata;
};

/// For a model in another format, the error says how to get ONNX from it.
OnnxFile read_onnx(const Path& path);

}  // namespace bitfold
