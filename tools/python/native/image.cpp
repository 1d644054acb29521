#include "bitfold/spec/registers.hpp"
#include "hw/spec/plane_coding.hpp"
#include "sw/emit/image_files.hpp"
#include "sw/runtime/loader.hpp"
#include "tools/python/native/bindings.hpp"

namespace bitfold::python {
namespace {

/// Notes the writes that program a PE. The loader only reads to see that it has the right one.
class WriteLog : public Bus {
 public:
  explicit WriteLog(const Architecture& arch) : identity_(reg::identity(arch)) {}

  void write(uint64_t address, std::span<const uint8_t> data) override {
    writes.append(py::make_tuple(
        address, py::bytes(reinterpret_cast<const char*>(data.data()), data.size())));
  }
  void read(uint64_t address, std::span<uint8_t> data) override {
    if (address + data.size() > sizeof identity_) throw std::logic_error("an unexpected read");
    std::memcpy(data.data(), reinterpret_cast<const uint8_t*>(identity_.data()) + address,
                data.size());
  }
  void peek(uint64_t address, std::span<uint8_t> data) override { read(address, data); }
  uint32_t wait_for_interrupt() override { throw std::logic_error("no job is running"); }
  std::span<uint8_t> memory() override { return {}; }
  Traffic traffic() const override { return {}; }

  py::list writes;

 private:
  decltype(reg::identity({})) identity_;
};

py::list programming(const Image& image, int64_t pe) {
  if (pe < 0 || pe >= image.pe_count)
    throw InputError("PE {}: the image has {}, numbered from 0", pe, image.pe_count);
  WriteLog log(image.config.arch);
  program_pe(log, 0, image, segment_tables(image)[pe]);
  return log.writes;
}

py::list layer_tuples(const Image& image) {
  py::list layers;
  for (const LayerImage& layer : image.layers) {
    py::list tiles;
    for (const Tile& tile : layer.tiles) tiles.append(py::make_tuple(tile.rows, tile.cols));
    py::list segments;
    for (const SegmentImage& segment : layer.segments) {
      std::vector<uint64_t> index_bits;
      for (const PlaneImage& plane : segment.planes) index_bits.push_back(plane.index_bits());
      segments.append(py::make_tuple(segment.tile, segment.sign_mask, segment.offset, index_bits));
    }
    layers.append(py::make_tuple(layer.name, layer.rows, layer.cols, tiles, segments));
  }
  return layers;
}

/// For each PE, the layer and the segment of each entry of its table.
std::vector<std::vector<std::pair<uint32_t, uint32_t>>> placed_segments(const Image& image) {
  std::vector<std::vector<std::pair<uint32_t, uint32_t>>> tables;
  for (const std::vector<PlacedSegment>& table : segment_tables(image)) {
    tables.emplace_back();
    for (const PlacedSegment& placed : table)
      tables.back().emplace_back(placed.layer, placed.segment);
  }
  return tables;
}

py::list plane_ous(const Image& image, size_t layer, size_t segment, size_t cu) {
  const SegmentImage& stored = image.layers.at(layer).segments.at(segment);
  const Tile& tile = image.layers[layer].tiles[stored.tile];
  const auto ous =
      decode_plane(stored.planes.at(cu), image.config.arch, tile.rows.size(), tile.cols.size());
  if (!ous) {
    throw InputError("the image of {}: layer {} segment {} CU {}: an index table is broken",
                     image.source, layer, segment, cu);
  }
  return ou_tuples(*ous);
}

}  // namespace

void bind_image(py::module_& module) {
  py::class_<Image>(module, "Image")
      .def(py::init([](const std::string& path) { return load_image(path); }))
      .def_readonly("config", &Image::config)
      .def_readonly("pe_count", &Image::pe_count)
      .def("layers", layer_tuples)
      .def("placed_segments", placed_segments)
      .def("ous", plane_ous)
      .def("programming", programming)
      .def("save", [](const Image& image, const std::string& path, std::string_view report) {
        OutputFolder out(path, OutputFolder::Earlier::kClear);
        require_room_for_image(out.path());
        save_image(image, out);
        if (!report.empty()) out.write("report.json", report);
        out.commit();
      });
}

}  // namespace bitfold::python
