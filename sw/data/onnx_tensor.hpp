#pragma once

#include <optional>

#include "bitfold/compiler/tensor.hpp"
#include "common/files.hpp"

namespace onnx {
class TensorProto;
}

namespace bitfold {

inline constexpr uint64_t kMaxOnnxBytes = (uint64_t{1} << 31) - 1;  ///< Protobuf's own limit.

/// The type of an ONNX TensorProto.DataType. Integers of 2 and 4 bits widen to bytes, and the
/// floats that NumPy lacks to float32.
DType onnx_type(int64_t code);

/// Every float type becomes float32. External data must lie within `folder`.
Tensor decode_tensor(const onnx::TensorProto& proto, const Path& folder);

/// A file that holds one TensorProto, as ONNX's test data does.
Tensor read_onnx_tensor(const Path& path);

/// The width of an ONNX type that is a float of a byte or less, or an integer of less.
std::optional<int> packed_bits(int64_t code);

/// The first `count` fields of the bytes `packed`, lowest bits first, as int8 or uint8. `bits`
/// divides 8.
Tensor unpack_bits(const Tensor& packed, int bits, DType type, int64_t count);

}  // namespace bitfold
