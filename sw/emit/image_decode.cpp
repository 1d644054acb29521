#include "bitfold/common/error.hpp"
#include "common/arithmetic.hpp"
#include "common/files.hpp"
#include "common/text.hpp"
#include "hw/spec/plane_coding.hpp"
#include "sw/emit/image_checks.hpp"
#include "sw/emit/image_files.hpp"
#include "sw/emit/manifest.hpp"
#include "sw/emit/placement.hpp"
#include "sw/emit/schedule_format.hpp"

namespace bitfold {
namespace {

using manifest::Json;

constexpr int kMaxManifestDepth = 16;
constexpr uint64_t kMaxImagePes = 1 << 20;
constexpr uint64_t kMaxLayerSide = 1 << 30;

/// One of the three files of bits, read from its start to its end.
struct BitFile {
  Bytes content;
  size_t used = 0;
};

/// Version 1 had no analog times, whereas today's default technology has.
std::vector<Setting> settings_implied_by_version_one(const std::string& place) {
  std::vector<Setting> settings;
  for (const char* key : {"timing.read_ns", "timing.line_ns", "timing.adc_ns", "timing.adc_bit_ns"})
    settings.push_back({key, {"0"}, place});
  return settings;
}

class ImageDecoder {
 public:
  ImageDecoder(const ImageFileReader& read, const Path& folder)
      : read_(read), folder_(folder), file_(folder / kManifestName) {}

  Image decode(std::string_view text) {
    try {
      content_ = parse(text);
      check_envelope();
      read_content();
    } catch (const Json::exception& error) {
      const std::string_view cause = error.what();
      fail(cause.substr(cause.find("] ") + 2));
    }
    return std::move(image_);
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError("{}: {}: {}", file_, place_, cause);
  }

  uint64_t number(const Json& value, std::string_view what, uint64_t least, uint64_t most) const {
    if (!value.is_number_unsigned() || value < least || value > most) {
      fail(fmt::format("{} must be a whole number from {} to {}", what, least, most));
    }
    return value;
  }

  const Json& list(const Json& parent, const char* key) const {
    if (!parent.at(key).is_array()) fail(fmt::format("{} must be a list", key));
    return parent.at(key);
  }

  Json parse(std::string_view text) const {
    const std::string decoded = decode_text(text, file_);
    // Writing JSON recurses, and the checksum needs it written.
    int depth = 0;
    bool quoted = false;
    for (size_t at = 0; at < decoded.size(); ++at) {
      const char letter = decoded[at];
      at += quoted && letter == '\\';
      quoted ^= letter == '"';
      if (!quoted) depth += (letter == '[' || letter == '{') - (letter == ']' || letter == '}');
      if (depth > kMaxManifestDepth)
        fail(fmt::format("nested deeper than the limit of {}", kMaxManifestDepth));
    }
    return Json::parse(decoded);
  }

  void check_envelope() {
    if (!content_.is_object() || content_.value("format", Json()) != manifest::kFormat) {
      throw InputError("{}: not the manifest of a bitfold image", file_);
    }
    place_ = "version";
    version_ = number(content_.at("version"), "it", 1, UINT32_MAX);
    if (version_ > kImageFormatVersion) {
      fail(
          fmt::format("the image has format version {}, but this bitfold reads up to {}; upgrade "
                      "bitfold, or compile again",
                      version_, kImageFormatVersion));
    }
    place_ = "crc32";
    const Json stated = content_.at("crc32");
    content_.erase("crc32");
    if (stated != manifest::checksum(content_))
      fail("the checksum is wrong: the manifest is damaged or was edited");
  }

  Bytes checked_file(const char* name) {
    place_ = fmt::format("files.{}", name);
    const Json& stated = content_.at("files").at(name);
    Bytes bytes = read_(name, number(stated.at("bytes"), "bytes", 0, kMaxImageFileBytes));
    if (stated.at("crc32") != crc32_of(bytes)) {
      throw InputError(
          "{}: the checksum is wrong: the file is damaged, or belongs to another image",
          (folder_ / name).string());
    }
    return bytes;
  }

  void read_content() {
    place_ = "config";
    std::vector<Setting> settings;
    if (version_ == 1) settings = settings_implied_by_version_one(file_);
    for (const auto& item : content_.at("config").items()) {
      settings.push_back({item.key(), {item.value().get<std::string>()}, file_ + ": config"});
    }
    image_.config = resolve_config(settings);
    place_ = "top level";
    image_.source = content_.at("source");
    image_.pe_count = number(content_.at("pes"), "pes", 0, kMaxImagePes);
    const Json& layers = list(content_, "layers");
    cells_.content = checked_file(manifest::kCells);
    row_tables_.content = checked_file(manifest::kRowTables);
    output_tables_.content = checked_file(manifest::kOutputTables);
    image_.host_program = checked_file(manifest::kHostProgram);
    for (const Json& layer : layers) image_.layers.push_back(read_layer(layer));
    place_ = "top level";
    if (rooms_.size() != image_.pe_count) fail("some of the PEs hold nothing");
    for (const BitFile* file : {&cells_, &row_tables_, &output_tables_}) {
      if (file->used != file->content.size()) fail("the files hold more than the layers use");
    }
    if (!content_.contains("schedule")) return;
    place_ = "schedule";
    image_.schedule = std::make_shared<const MeshSchedule>(at_place(
        file_ + ": " + place_, [&] { return manifest::decode_schedule(content_["schedule"]); }));
  }

  LayerImage read_layer(const Json& stored) {
    const std::string layer_place = place_ = fmt::format("layers[{}]", image_.layers.size());
    const Architecture& arch = image_.config.arch;
    LayerImage layer{stored.at("name")};
    layer.rows = number(stored.at("rows"), "rows", 1, kMaxLayerSide);
    layer.cols = number(stored.at("cols"), "cols", 1, kMaxLayerSide);
    for (const Json& tile : list(stored, "tiles")) {
      place_ = fmt::format("{}.tiles[{}]", layer_place, layer.tiles.size());
      layer.tiles.push_back({read_runs(list(tile, "rows"), layer.rows, arch.tile_rows()),
                             read_runs(list(tile, "cols"), layer.cols, arch.tile_cols())});
    }
    for (const Json& segment : list(stored, "segments")) {
      place_ = fmt::format("{}.segments[{}]", layer_place, layer.segments.size());
      if (layer.tiles.empty()) fail("the layer has no tiles");
      layer.segments.push_back(read_segment(segment, layer.tiles));
      if (layer.segments.back().pes.size() != layer.copies())
        fail("every segment of a layer needs as many copies");
    }
    return layer;
  }

  std::vector<uint32_t> read_runs(const Json& runs, uint64_t bound, size_t most) const {
    std::vector<uint32_t> indices;
    for (size_t at = 0; at == 0 || at < runs.size(); at += 2) {
      const uint64_t first = number(runs.at(at), "a run's start", 0, bound - 1);
      const uint64_t count = number(runs.at(at + 1), "a run's length", 1,
                                    std::min(bound - first, most - indices.size()));
      for (uint64_t i = 0; i < count; ++i) indices.push_back(first + i);
    }
    return indices;
  }

  SegmentImage read_segment(const Json& stored, const std::vector<Tile>& tiles) {
    const Architecture& arch = image_.config.arch;
    SegmentImage segment;
    segment.tile = number(stored.at("tile"), "tile", 0, tiles.size() - 1);
    segment.sign_mask = number(stored.at("sign_mask"), "sign_mask", 0, 255);
    if (version_ > 1) segment.offset = number(stored.at("offset"), "offset", 0, 255);
    if (std::ssize(list(stored, "planes")) != arch.cus()) fail("it needs one plane for each CU");
    for (const Json& sizes : stored.at("planes")) {
      PlaneImage& plane = segment.planes.emplace_back();
      plane.ou_count = number(sizes.at(0), "a plane's OU count", 0, arch.slots());
      plane.cells = take(cells_, slot_cell_address(arch, plane.ou_count, 0, 0));
      plane.row_table = take(row_tables_, number(sizes.at(1), "a table's size", 0, UINT32_MAX));
      plane.output_table =
          take(output_tables_, number(sizes.at(2), "a table's size", 0, UINT32_MAX));
      plane.absolute_index_bits = number(sizes.at(3), "a table's size", 0, UINT32_MAX);
      if (!fits_index_hardware(plane, tiles[segment.tile], arch))
        fail("a plane needs index tables, but index_tables is false");
    }
    if (list(stored, "pes").empty() || image_.pe_count == 0) fail("it is in no PE");
    for (const Json& stated : stored.at("pes")) {
      const uint32_t pe = segment.pes.emplace_back(number(stated, "a PE", 0, image_.pe_count - 1));
      if (!rooms_.try_emplace(pe, arch).first->second.take(segment))
        fail(fmt::format("it does not fit into PE {}", pe));
    }
    return segment;
  }

  BitArray take(BitFile& file, uint64_t bits) const {
    const uint64_t bytes = ceil_div(bits, 8);
    if (bytes > file.content.size() - file.used) fail("a plane reaches past the end of its file");
    file.used += bytes;
    return {std::span(file.content).subspan(file.used - bytes, bytes), bits};
  }

  const ImageFileReader& read_;
  Path folder_;
  std::string file_;
  std::string place_ = "damaged";
  Json content_;
  uint64_t version_ = 0;
  BitFile cells_;
  BitFile row_tables_;
  BitFile output_tables_;
  std::map<uint32_t, PeRoom> rooms_;
  Image image_;
};

}  // namespace

Image decode_image(std::string_view manifest, const ImageFileReader& read, const Path& folder) {
  return ImageDecoder(read, folder).decode(manifest);
}

}  // namespace bitfold
