#include "bitfold/common/version.hpp"
#include "common/files.hpp"
#include "hw/spec/config/config_key.hpp"
#include "sw/emit/image_files.hpp"
#include "sw/emit/manifest.hpp"
#include "sw/emit/schedule_format.hpp"

namespace bitfold {
namespace {

using manifest::Json;

/// [first, count, first, count, ...]
Json runs_of(const std::vector<uint32_t>& indices) {
  std::vector<uint32_t> runs;
  for (size_t i = 0; i < indices.size(); ++i) {
    if (i == 0 || indices[i] != indices[i - 1] + 1) runs.insert(runs.end(), {indices[i], 0});
    ++runs.back();
  }
  return runs;
}

Json encode_segment(const SegmentImage& segment, ImageFiles& files) {
  const auto append = [&](const char* name, const BitArray& bits) {
    Bytes& file = files[name];
    file.insert(file.end(), bits.bytes().begin(), bits.bytes().end());
  };
  Json planes = Json::array();
  for (const PlaneImage& plane : segment.planes) {
    append(manifest::kCells, plane.cells);
    append(manifest::kRowTables, plane.row_table);
    append(manifest::kOutputTables, plane.output_table);
    planes.push_back({plane.ou_count, plane.row_table.size(), plane.output_table.size(),
                      plane.absolute_index_bits});
  }
  return {{"tile", segment.tile},
          {"sign_mask", segment.sign_mask},
          {"offset", segment.offset},
          {"pes", segment.pes},
          {"planes", planes}};
}

Json encode_layer(const LayerImage& layer, ImageFiles& files) {
  Json tiles = Json::array();
  for (const Tile& tile : layer.tiles)
    tiles.push_back({{"rows", runs_of(tile.rows)}, {"cols", runs_of(tile.cols)}});
  Json segments = Json::array();
  for (const SegmentImage& segment : layer.segments)
    segments.push_back(encode_segment(segment, files));
  return {{"name", printable(layer.name)},
          {"rows", layer.rows},
          {"cols", layer.cols},
          {"tiles", std::move(tiles)},
          {"segments", std::move(segments)}};
}

/// Growing the files step by step would touch their memory twice.
void reserve_planes(const Image& image, ImageFiles& files) {
  for (const auto& [name, part] : {std::pair{manifest::kCells, &PlaneImage::cells},
                                   {manifest::kRowTables, &PlaneImage::row_table},
                                   {manifest::kOutputTables, &PlaneImage::output_table}}) {
    size_t bytes = 0;
    for (const LayerImage& layer : image.layers) {
      for (const SegmentImage& segment : layer.segments) {
        for (const PlaneImage& plane : segment.planes) bytes += (plane.*part).bytes().size();
      }
    }
    files[name].reserve(bytes);
  }
}

/// A line for each top-level key: readable, without a line for each of a million numbers.
std::string lay_out(const Json& content) {
  std::string text = "{";
  for (const auto& item : content.items()) {
    text +=
        fmt::format("{}\n \"{}\": {}", text.size() > 1 ? "," : "", item.key(), item.value().dump());
  }
  return text + "\n}\n";
}

}  // namespace

ImageFiles encode_image(const Image& image) {
  ImageFiles files;
  files[manifest::kHostProgram] = image.host_program;
  reserve_planes(image, files);
  Json content{{"format", manifest::kFormat}, {"version", kImageFormatVersion},
               {"written_by", version()},     {"source", printable(image.source)},
               {"pes", image.pe_count},       {"layers", Json::array()}};
  for (const Setting& setting : settings_of(image.config, "")) {
    content["config"][setting.key] = printable(setting.value());
  }
  for (const LayerImage& layer : image.layers)
    content["layers"].push_back(encode_layer(layer, files));
  if (image.schedule) content["schedule"] = manifest::encode_schedule(*image.schedule);
  for (const auto& [name, bytes] : files) {
    content["files"][name] = {{"bytes", bytes.size()}, {"crc32", crc32_of(bytes)}};
  }
  content["crc32"] = manifest::checksum(content);
  const std::string text = lay_out(content);
  files[kManifestName].assign(text.begin(), text.end());
  return files;
}

}  // namespace bitfold
