// A record in the scratch file is a tensor's rank, room for the most dimensions, and its elements.
#include "platform/run/output_store.hpp"

#include <algorithm>
#include <array>
#include <atomic>

#include "bitfold/common/error.hpp"
#include "sw/data/arrays/zip_writer.hpp"
#include "sw/data/npy.hpp"
#include "sw/data/padding.hpp"
#include "sw/network/network_parts.hpp"

namespace bitfold {
namespace {

using RecordHead = std::array<int64_t, 1 + kMaxRank>;

std::span<uint8_t> head_bytes(RecordHead& head) {
  return {reinterpret_cast<uint8_t*>(head.data()), sizeof head};
}

}  // namespace

OutputStore::OutputStore(const Network& network, const Dataset& dataset, const OutputFolder* out)
    : network_(network),
      specs_(network.output_specs()),
      samples_(dataset.count()),
      keeps_batch_axis_(dataset.samples && dataset.samples->keeps_batch_axis()),
      out_(out),
      scratch_(out != nullptr ? out->stage(kFirstOutputFile) : Path(), File::Mode::kScratch),
      offsets_((1 + samples_ * specs_.size()) * sizeof(uint64_t)) {
  if (out != nullptr) return;
  for (const OutputSpec& spec : specs_)
    at_place("the outputs", [&] { element_count(with_first_axis(samples_, spec.sample_shape)); });
}

uint64_t& OutputStore::record_offset(size_t first_sample, size_t output) const {
  return reinterpret_cast<uint64_t*>(
      offsets_.bytes().data())[1 + first_sample * specs_.size() + output];
}

void OutputStore::write(size_t first_sample, const std::vector<Tensor>& outputs) const {
  const std::atomic_ref end(*reinterpret_cast<uint64_t*>(offsets_.bytes().data()));
  for (size_t i = 0; i < outputs.size(); ++i) {
    RecordHead head{std::ssize(outputs[i].shape())};
    std::ranges::copy(outputs[i].shape(), head.begin() + 1);
    const uint64_t offset = end.fetch_add(sizeof head + outputs[i].bytes().size());
    scratch_.write_at(offset, head_bytes(head));
    scratch_.write_at(offset + sizeof head, outputs[i].bytes());
    record_offset(first_sample, i) = offset;
  }
}

void OutputStore::for_each_record(size_t output, const Visit& visit) const {
  RecordHead head{};
  for (size_t sample = 0; sample < samples_; sample += head[1]) {
    const uint64_t offset = record_offset(sample, output);
    scratch_.read_at(offset, head_bytes(head));
    visit({head.begin() + 1, head.begin() + 1 + head[0]}, offset + sizeof head);
  }
}

/// The output itself, with its batch axis, and its samples' own shapes if those differ.
void OutputStore::add_arrays(size_t output, std::vector<Array>& arrays) const {
  std::optional<Shape> largest;
  bool differ = false;
  for_each_record(output, [&](const Shape& shape, uint64_t) {
    const Shape own(shape.begin() + 1, shape.end());
    differ |= largest.value_or(own) != own;
    largest = enclosing_shape(largest.value_or(own), own);
  });
  const OutputSpec& spec = specs_[output];
  const Shape padded = largest.value_or(Shape());
  const auto read = [this, output, padded](const Sink& sink) {
    for_each_record(output, [&](const Shape& shape, uint64_t offset) {
      Tensor part = Tensor::uninitialized(specs_[output].type, shape);
      scratch_.read_at(offset, part.bytes());
      const Tensor whole = padded_samples(part, padded);
      sink(whole.bytes());
    });
  };
  const Array whole{spec.name, spec.type, with_first_axis(samples_, padded), read};
  arrays.push_back(keeps_batch_axis_ ? whole : without_batch_axis(whole));
  if (output == 0) arrays.insert(arrays.begin(), without_batch_axis(whole));
  if (!differ) return;
  const int64_t rank = std::ssize(arrays.back().shape) - 1;
  const auto read_shapes = [this, output, rank](const Sink& sink) {
    for_each_record(output, [&](const Shape& shape, uint64_t) {
      Shape own(rank, 1);
      std::copy_n(shape.rbegin(), std::min<int64_t>(rank, std::ssize(shape) - 1), own.rbegin());
      const Tensor extents = Tensor::of_integers(own);
      sink(extents.bytes());
    });
  };
  arrays.push_back(
      {spec.name + ".shapes", DType::kInt64, with_first_axis(samples_, {rank}), read_shapes});
}

OutputStore::Array OutputStore::without_batch_axis(Array array) const {
  const Shape sample(array.shape.begin() + 1, array.shape.end());
  array.shape = with_first_axis(samples_, network_.parts().signature.sample_shape_of(sample));
  return array;
}

Tensor OutputStore::in_memory(const Array& array) {
  Tensor tensor =
      at_place("the outputs", [&] { return Tensor::uninitialized(array.type, array.shape); });
  auto next = tensor.bytes().begin();
  array.read([&](std::span<const uint8_t> bytes) { next = std::ranges::copy(bytes, next).out; });
  return tensor;
}

void OutputStore::write_array(const Array& array, const Path& path) {
  const File file(path, File::Mode::kCreate);
  uint64_t end = 0;
  const Sink append = [&](std::span<const uint8_t> bytes) {
    file.write_at(end, bytes);
    end += bytes.size();
  };
  append(bytes_of(npy_header(array.type, array.shape)));
  array.read(append);
  if (path.filename() == kFirstOutputFile) file.sync();
}

StoredOutputs OutputStore::finish() const {
  std::vector<Array> arrays;  // That of outputs.npy, and then those of outputs.npz.
  for (size_t output = 0; output < specs_.size(); ++output) add_arrays(output, arrays);
  StoredOutputs stored;
  if (out_ == nullptr) {
    for (size_t i = 1; i < arrays.size(); ++i) stored.named[arrays[i].name] = in_memory(arrays[i]);
    stored.first = stored.named[arrays[0].name].reshaped(arrays[0].shape);
    return stored;
  }
  const Path first = out_->stage(kFirstOutputFile);
  write_array(arrays[0], first);
  std::vector<std::pair<std::string, Path>> entries;
  for (size_t i = 1; i < arrays.size(); ++i) {
    const bool is_first = i == 1 && arrays[1].shape == arrays[0].shape;
    const Path part = is_first ? first : Path(fmt::format("{}.{}", first.string(), i));
    if (!is_first) write_array(arrays[i], part);
    entries.emplace_back(arrays[i].name + ".npy", part);
  }
  write_zip(out_->stage(kAllOutputsFile), entries);
  for (const auto& entry : entries) {
    if (entry.second != first) std::filesystem::remove(entry.second);
  }
  return stored;
}

}  // namespace bitfold
