// Fourier transforms, and the windows and filter banks that go with them.
#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "common/arithmetic.hpp"
#include "sw/graph/operator.hpp"

namespace bitfold {
namespace {

using Complex = std::complex<double>;

/// Cooley and Tukey's transform for any length: fast as far as the length has small factors.
class FourierTransform {
 public:
  FourierTransform(size_t length, bool inverse) : roots_(length) {
    const double turn = (inverse ? 2 : -2) * std::numbers::pi / static_cast<double>(length);
    for (size_t i = 0; i < length; ++i) roots_[i] = std::polar(1.0, turn * static_cast<double>(i));
  }

  /// Of every `stride`th value.
  std::vector<Complex> of(const Complex* values, size_t stride = 1) const {
    const size_t length = roots_.size() / stride;
    if (length == 1) return {*values};
    size_t factor = 2;
    while (length % factor != 0) ++factor;
    std::vector<Complex> result(length);
    for (size_t first = 0; first < factor; ++first) {
      const std::vector<Complex> part = of(values + first * stride, stride * factor);
      for (size_t k = 0; k < length; ++k)
        result[k] += roots_[first * k % length * stride] * part[k % part.size()];
    }
    return result;
  }

 private:
  std::vector<Complex> roots_;
};

struct FourierOptions {
  int64_t length;
  bool inverse;
  bool one_sided;
};

/// Along `axis` of a tensor whose last axis holds a real part, and perhaps an imaginary one.
Tensor fourier(const Call& call, const Tensor& x, size_t axis, const FourierOptions& options) {
  const int64_t parts = x.shape().back();
  const int64_t length = options.length;
  if (parts < 1 || parts > 2 || axis + 1 == x.rank() || length < 1)
    throw InputError("cannot transform {} points of {}", length, shape_text(x.shape()));
  element_count({length, 4});
  const bool gives_real = options.inverse && options.one_sided;
  Shape shape = x.shape();
  shape[axis] = options.one_sided && !options.inverse ? length / 2 + 1 : length;
  shape.back() = gives_real ? 1 : 2;
  Tensor result(DType::kFloat32, shape);
  const AxisSplit from = split_at(x.shape(), axis);
  const AxisSplit to = split_at(shape, axis);
  const size_t points = from.inner / parts;
  call.operations = 4 * from.outer * points * length * bits_for(length);
  if (call.skips_work()) return result;

  const FourierTransform transform(length, options.inverse);
  const double factor = options.inverse ? 1 / static_cast<double>(length) : 1;
  const size_t given = std::min<size_t>(from.length, gives_real ? length / 2 + 1 : length);
  for (size_t line = 0; line < from.outer * points; ++line) {
    const float* in =
        x.data<float>() + line / points * from.length * from.inner + line % points * parts;
    float* out = result.writable<float>() + line / points * to.length * to.inner +
                 line % points * shape.back();
    std::vector<Complex> values(length);
    for (size_t i = 0; i < given; ++i, in += from.inner) {
      values[i] = {in[0], parts == 2 ? in[1] : 0};
      if (gives_real && i > 0) values[length - i] = std::conj(values[i]);
    }
    values = transform.of(values.data());
    for (size_t i = 0; i < to.length; ++i, out += to.inner) {
      out[0] = static_cast<float>(values[i].real() * factor);
      if (!gives_real) out[1] = static_cast<float>(values[i].imag() * factor);
    }
  }
  return result;
}

int64_t whole_input(const Call& call, size_t index) {
  return call.scalar(index).integers()[0];
}

Outputs discrete_fourier_transform(const Call& call) {
  const Tensor& x = call.floats(0, 2);
  const size_t axis = call.has(2) ? resolve_axis(whole_input(call, 2), x.rank())
                                  : call.axis(call.opset >= 20 ? -2 : 1);
  FourierOptions options{x.shape()[axis], call.node.flag("inverse"), call.node.flag("onesided")};
  if (options.inverse && options.one_sided) options.length = 2 * (options.length - 1);
  if (call.has(1)) options.length = whole_input(call, 1);
  return {fourier(call, x, axis, options)};
}

Outputs short_time_fourier_transform(const Call& call) {
  Tensor x = call.floats(0, 2);
  if (x.rank() == 2) x = x.reshaped({x.shape()[0], x.shape()[1], 1});
  const Shape in = x.shape();
  const int64_t step = whole_input(call, 1);
  int64_t length = call.has(2) ? static_cast<int64_t>(call.input(2).size()) : in[1];
  if (call.has(3)) length = whole_input(call, 3);
  if (in.size() != 3 || x.size() == 0 || step < 1 || length < 1 || length > in[1]) {
    throw InputError("cannot cut frames of {} every {} from {}", length, step, shape_text(in));
  }
  Tensor frames = strided_copy(x, {in[0], (in[1] - length) / step + 1, length, in[2]},
                               {in[1] * in[2], std::min(step, in[1]) * in[2], in[2], 1}, 0);
  if (call.has(2)) {
    const Tensor window = call.floats(2).reshaped({length});
    auto* values = frames.writable<float>();
    for (size_t i = 0; i < frames.size(); ++i)
      values[i] *= window.data<float>()[i / in[2] % length];
  }
  return {fourier(call, frames, 2, {length, false, call.node.flag("onesided", true)})};
}

Tensor as_output_datatype(const Call& call, const Tensor& floats) {
  const DType type = onnx_type(call.node.integer("output_datatype", 1));
  return is_float(type) ? floats : floats.cast(type);
}

Operator cosine_window(double a0, double a1, double a2) {
  return [=](const Call& call) -> Outputs {
    Tensor window(DType::kFloat32, {whole_input(call, 0)});
    const double period =
        static_cast<double>(window.size()) - (call.node.flag("periodic", true) ? 0 : 1);
    auto* out = window.writable<float>();
    for (size_t i = 0; i < window.size(); ++i) {
      const double angle = 2 * std::numbers::pi * static_cast<double>(i) / std::max(period, 1.0);
      out[i] = static_cast<float>(a0 - a1 * std::cos(angle) + a2 * std::cos(2 * angle));
    }
    return {as_output_datatype(call, window)};
  };
}

/// Triangles whose corners are evenly spaced on the mel scale, rounded down to whole bins.
Outputs mel_weight_matrix(const Call& call) {
  const int64_t filters = whole_input(call, 0);
  const int64_t length = whole_input(call, 1);
  const int64_t bins = length / 2 + 1;
  Tensor weights(DType::kFloat32, {bins, filters});
  const auto mel = [&](size_t index) { return std::log10(1 + call.scalar(index).at(0) / 700); };
  const auto corner = [&](int64_t i) {
    const double share = static_cast<double>(i) / static_cast<double>(filters + 2);
    const double hertz = 700 * (std::pow(10, mel(3) + share * (mel(4) - mel(3))) - 1);
    const double bin = std::floor((static_cast<double>(length) + 1) * hertz / call.scalar(2).at(0));
    if (!(bin >= 0 && bin < static_cast<double>(bins)))
      throw InputError("{} Hz lies outside the spectrum", hertz);
    return static_cast<int64_t>(bin);
  };
  auto* out = weights.writable<float>();
  for (int64_t filter = 0; filter < filters; ++filter) {
    const int64_t low = corner(filter);
    const int64_t peak = corner(filter + 1);
    const int64_t high = corner(filter + 2);
    for (int64_t bin = low + 1; bin < high; ++bin) {
      const int64_t foot = bin < peak ? low : high;
      out[bin * filters + filter] =
          static_cast<float>(bin - foot) / static_cast<float>(peak - foot);
    }
    out[peak * filters + filter] = 1;
  }
  return {as_output_datatype(call, weights)};
}

}  // namespace

void add_signal_operators(OperatorTable& table) {
  table["BlackmanWindow"] = cosine_window(0.42, 0.5, 0.08);
  table["DFT"] = discrete_fourier_transform;
  table["HammingWindow"] = cosine_window(25.0 / 46, 21.0 / 46, 0);
  table["HannWindow"] = cosine_window(0.5, 0.5, 0);
  table["MelWeightMatrix"] = mel_weight_matrix;
  table["STFT"] = short_time_fourier_transform;
}

}  // namespace bitfold
