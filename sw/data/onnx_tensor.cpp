#include "sw/data/onnx_tensor.hpp"

#include <algorithm>
#include <map>

#include <onnx/onnx_pb.h>

#include "bitfold/common/error.hpp"
#include "common/arithmetic.hpp"
#include "common/memory_limit.hpp"
#include "common/text.hpp"
#include "sw/data/foreign_format.hpp"
#include "sw/data/small_float.hpp"

namespace bitfold {
namespace {

void expect_amount(uint64_t found, uint64_t needed, std::string_view unit) {
  if (found != needed) throw InputError("holds {} {}, but its shape needs {}", found, unit, needed);
}

Path external_path(const Path& folder, const std::string& location) {
  std::error_code error;
  const Path base = std::filesystem::canonical(folder.empty() ? "." : folder, error);
  Path file = error ? Path() : std::filesystem::weakly_canonical(base / location, error);
  const Path inside = file.lexically_relative(base);
  if (error || inside.empty() || *inside.begin() == ".." || Path(location).is_absolute()) {
    throw InputError("external data '{}' is not inside the model's folder", printable(location));
  }
  return file;
}

Tensor read_external(const onnx::TensorProto& proto, const Path& folder, DType type,
                     int64_t count) {
  std::map<std::string, std::string> keys{{"offset", "0"}};
  for (const auto& entry : proto.external_data()) keys[entry.key()] = entry.value();
  const Path path = external_path(folder, keys["location"]);
  const uint64_t needed = count * size_of(type);
  const uint64_t offset = parse_integer(keys["offset"]);
  if (keys.contains("length")) expect_amount(parse_integer(keys["length"]), needed, "bytes");
  if (const uint64_t size = size_of_file(path); offset > size || needed > size - offset) {
    Bytes start(std::min<uint64_t>(size, 64));
    File(path, File::Mode::kRead).read_at(0, start);
    at_place(path.string(), [&] { refuse_lfs_pointer(text_of(start)); });
    throw InputError("{}: the file is truncated: {} bytes are needed at offset {}", path.string(),
                     needed, offset);
  }
  Tensor values = Tensor::uninitialized(type, {count});
  File(path, File::Mode::kRead).read_at(offset, values.bytes());
  return values;
}

/// A narrow type takes the low bytes of each entry.
template <class Field>
Tensor read_field(const Field& field, DType type, int64_t count) {
  expect_amount(field.size(), count, "values");
  Tensor values = Tensor::uninitialized(type, {count});
  auto* out = values.writable<uint8_t>();
  const size_t width = size_of(type);
  for (int i = 0; i < field.size(); ++i) std::memcpy(out + i * width, &field[i], width);
  return values;
}

Tensor read_stored(const onnx::TensorProto& proto, const Path& folder, DType type, int64_t count) {
  if (proto.data_location() == onnx::TensorProto::EXTERNAL)
    return read_external(proto, folder, type, count);
  if (!proto.raw_data().empty()) {
    expect_amount(proto.raw_data().size(), count * size_of(type), "bytes");
    Tensor values = Tensor::uninitialized(type, {count});
    std::ranges::copy(proto.raw_data(), values.writable<char>());
    return values;
  }
  if (type == DType::kFloat32) return read_field(proto.float_data(), type, count);
  if (type == DType::kFloat64) return read_field(proto.double_data(), type, count);
  if (type == DType::kInt64) return read_field(proto.int64_data(), type, count);
  if (type == DType::kUint32 || type == DType::kUint64)
    return read_field(proto.uint64_data(), type, count);
  return read_field(proto.int32_data(), type, count);
}

/// A bfloat16 is the upper half of a float32.
Tensor widen_bfloat16(const Tensor& halves) {
  Tensor values = Tensor::uninitialized(DType::kFloat32, halves.shape());
  std::transform(halves.data<uint16_t>(), halves.data<uint16_t>() + halves.size(),
                 values.writable<uint32_t>(), [](uint32_t bits) { return bits << 16; });
  return values;
}

}  // namespace

DType onnx_type(int64_t code) {
  static const std::map<int64_t, DType> types{
      {1, DType::kFloat32},  {2, DType::kUint8},    {3, DType::kInt8},    {4, DType::kUint16},
      {5, DType::kInt16},    {6, DType::kInt32},    {7, DType::kInt64},   {9, DType::kBool},
      {10, DType::kFloat16}, {11, DType::kFloat64}, {12, DType::kUint32}, {13, DType::kUint64},
      {16, DType::kFloat32}, {21, DType::kUint8},   {22, DType::kInt8},   {25, DType::kUint8},
      {26, DType::kInt8}};
  if (small_float(code) != nullptr) return DType::kFloat32;
  const auto found = types.find(code);
  if (found != types.end()) return found->second;
  throw InputError("element type {}{} is not supported", code, code == 8 ? " (string)" : "");
}

std::optional<int> packed_bits(int64_t code) {
  if (const SmallFloat* format = small_float(code)) return format->bits;
  if (code == 21 || code == 22) return 4;
  if (code == 25 || code == 26) return 2;
  return std::nullopt;
}

Tensor unpack_bits(const Tensor& packed, int bits, DType type, int64_t count) {
  Tensor values = Tensor::uninitialized(type, {count});
  auto* out = values.writable<uint8_t>();
  const int sign = type == DType::kInt8 ? 1 << (bits - 1) : 0;
  for (int64_t i = 0; i < count; ++i) {
    const int field = packed.data<uint8_t>()[i * bits / 8] >> (i * bits % 8) & ((1 << bits) - 1);
    out[i] = static_cast<uint8_t>((field ^ sign) - sign);
  }
  return values;
}

Tensor decode_tensor(const onnx::TensorProto& proto, const Path& folder) {
  const Shape shape(proto.dims().begin(), proto.dims().end());
  const auto count = static_cast<int64_t>(element_count(shape));
  const DType type = onnx_type(proto.data_type());
  if (const std::optional<int> bits = packed_bits(proto.data_type())) {
    const Tensor packed = read_stored(proto, folder, DType::kUint8, ceil_div(count * *bits, 8));
    const SmallFloat* format = small_float(proto.data_type());
    const Tensor codes = unpack_bits(packed, *bits, format ? DType::kUint8 : type, count);
    return (format ? decoded_from(*format, codes) : codes).reshaped(shape);
  }
  if (proto.data_type() == onnx::TensorProto::BFLOAT16) {
    return widen_bfloat16(read_stored(proto, folder, DType::kUint16, count)).reshaped(shape);
  }
  return read_stored(proto, folder, type, count)
      .cast(is_float(type) ? DType::kFloat32 : type)
      .reshaped(shape);
}

Tensor read_onnx_tensor(const Path& path) {
  require_memory(2 * std::min(size_of_file(path), kMaxOnnxBytes), path.string() + ": reading it");
  onnx::TensorProto proto;
  if (const Bytes content = read_file(path, kMaxOnnxBytes);
      !proto.ParseFromArray(content.data(), static_cast<int>(content.size())) ||
      proto.data_type() == 0) {
    throw InputError("{}: is not an ONNX tensor, or is truncated or damaged", path.string());
  }
  return at_place(path.string(), [&] { return decode_tensor(proto, path.parent_path()); });
}

}  // namespace bitfold
