#include "bitfold/compiler.hpp"
#include "common/files.hpp"
#include "common/random.hpp"
#include "hw/spec/plane_coding.hpp"
#include "sw/emit/compile.hpp"
#include "sw/emit/image_files.hpp"
#include "sw/emit/manifest.hpp"
#include "sw/emit/segment_table.hpp"
#include "sw/map/map_tile.hpp"
#include "tests/support/test_support.hpp"

namespace bitfold::test {
namespace {

Layer seeded_layer(size_t rows, size_t cols, uint64_t vectors = 1) {
  Layer layer{"layer", "MatMul", {rows, cols, 1, std::vector<int8_t>(rows * cols)}, vectors};
  Random random(rows);
  for (int8_t& weight : layer.weights.values) weight = static_cast<int8_t>(random.below(41) - 20);
  return layer;
}

Image compile_with(const std::vector<Layer>& layers, std::vector<std::string> settings,
                   int threads = 1) {
  settings.emplace_back("effort=20");
  return compile_layers(layers, load_config("paper", settings), "model", 1, threads);
}

Image decode_files(const ImageFiles& files) {
  return decode_image(
      text_of(files.at(kManifestName)),
      [&](const std::string& name, uint64_t) { return files.at(name); }, "image");
}

/// The error for a manifest that was changed and then given a right checksum.
std::string error_with(const char* pointer, const manifest::Json& value) {
  ImageFiles files = encode_image(compile_with({seeded_layer(252, 128)}, {"mapper=dense"}));
  auto content = manifest::Json::parse(files[kManifestName]);
  content[manifest::Json::json_pointer(pointer)] = value;
  content.erase("crc32");
  content["crc32"] = manifest::checksum(content);
  const std::string text = content.dump(2);
  files[kManifestName].assign(text.begin(), text.end());
  return input_error_of([&] { decode_files(files); });
}

TEST(Image, ReadsBackAsItWasWritten) {
  Image image = compile_with({seeded_layer(130, 140, 9), seeded_layer(3, 1)},
                             {"weights.encoding=split", "chip.pe_budget=9"});
  image.host_program = {1, 2, 3};
  std::swap(image.layers[0].tiles[0].rows[0], image.layers[0].tiles[0].rows[5]);
  const Image decoded = decode_files(encode_image(image));
  EXPECT_EQ(decoded.config, image.config);
  EXPECT_EQ(decoded.layers[0].tiles, image.layers[0].tiles);
  EXPECT_EQ(encode_image(decoded), encode_image(image));
}

TEST(Image, KeepsOffsetsAndPlanesWithoutTables) {
  const Image image = compile_with(
      {seeded_layer(130, 140)}, {"mapper=dense", "index_tables=false", "weights.encoding=offset"});
  const ImageFiles files = encode_image(image);
  EXPECT_THAT(files.at(manifest::kRowTables), testing::IsEmpty());
  EXPECT_THAT(files.at(manifest::kOutputTables), testing::IsEmpty());
  EXPECT_EQ(decode_files(files).layers[0].segments.at(3).offset, 128);
  EXPECT_EQ(encode_image(decode_files(files)), files);
}

TEST(Image, DoesNotDependOnThreads) {
  const std::vector<Layer> layers{seeded_layer(300, 200)};
  EXPECT_EQ(encode_image(compile_with(layers, {}, 1)), encode_image(compile_with(layers, {}, 2)));
}

TEST(Image, PlanesDecodeToTheMappersOus) {
  const Layer layer = seeded_layer(40, 50);
  const Config config = load_config("bitfold", {"effort=20"});
  const Tile tile = cut_into_tiles(layer.weights, config).at(0);
  for (const Segment& segment : map_tile(tile, layer.weights, config)) {
    for (const std::vector<Ou>& plane : segment.planes) {
      EXPECT_EQ(decode_plane(encode_plane(plane, config.arch), config.arch, 40, 50), plane);
    }
  }
}

TEST(Image, TheCompilersCheckSeesOneWrongWeight) {
  Layer layer = seeded_layer(20, 20);
  const Image image = compile_with({layer}, {});
  const LayerImage& mapped = image.layers[0];
  EXPECT_TRUE(adds_up(mapped.segments, mapped.tiles[0], layer.weights, image.config.arch));
  layer.weights.values[77] ^= 1;
  EXPECT_FALSE(adds_up(mapped.segments, mapped.tiles[0], layer.weights, image.config.arch));
}

TEST(Image, AnInconsistentManifestIsRefusedByPlace) {
  EXPECT_EQ(error_with("/source", "other"), "no error");
  EXPECT_THAT(error_with("/version", 4),
              HasSubstr("format version 4, but this bitfold reads up to 3"));
  EXPECT_THAT(error_with("/layers/0/segments/1/offset", 256), HasSubstr("[1]: offset must be"));
  EXPECT_THAT(error_with("/config/index_tables", "false"),
              HasSubstr("segments[0]: a plane needs index tables"));
  EXPECT_THAT(error_with("/layers/0/tiles/1/rows/0", 200),
              HasSubstr("layers[0].tiles[1]: a run's length"));
  EXPECT_THAT(error_with("/layers/0/segments/1/pes/0", 0),
              HasSubstr("segments[1]: it does not fit into PE 0"));
  EXPECT_THAT(error_with("/layers/0/segments/0/tile", -1), HasSubstr("segments[0]: tile must be"));
  EXPECT_THAT(error_with("/layers/0/segments/1/planes/7/1", 9999),
              HasSubstr("past the end of its file"));
  EXPECT_THAT(error_with("/pes", 1000), HasSubstr("some of the PEs hold nothing"));
  EXPECT_THAT(error_with("/layers", 3), HasSubstr("layers must be a list"));
  EXPECT_THAT(error_with("/config/ou.height", "0"), HasSubstr("manifest.json: config: ou.height"));
}

TEST(Placement, PacksSegmentsUntilSlotsOrEntriesRunOut) {
  const std::vector<Layer> layers(5, seeded_layer(63, 128));  // Half a crossbar each.
  EXPECT_EQ(compile_with(layers, {"mapper=dense"}).pe_count, 3);
  EXPECT_EQ(compile_with(layers, {"mapper=dense", "pe.segments=1"}).pe_count, 5);
  EXPECT_EQ(compile_with(layers, {"mapper=dense", "placement=spread"}).pe_count, 5);
  const auto tables = segment_tables(compile_with(layers, {"mapper=dense"}));
  EXPECT_EQ(tables[0].at(1).entry.planes[3].first_slot, 144);
}

TEST(Placement, SpendsTheBudgetOnTheBusiestLayer) {
  const Image image = compile_with(
      {seeded_layer(126, 128, 10), seeded_layer(126, 128, 40), seeded_layer(126, 128, 1)},
      {"mapper=dense", "chip.pe_budget=6"});
  EXPECT_EQ(image.pe_count, 6);
  EXPECT_THAT(
      (std::vector{image.layers[0].copies(), image.layers[1].copies(), image.layers[2].copies()}),
      ElementsAre(1, 4, 1));
}

TEST(Placement, ATooSmallChipNamesTheNumberNeeded) {
  const std::vector<Layer> layers{seeded_layer(252, 129)};
  EXPECT_EQ(input_error_of([&] {
              compile_with(layers, {"mapper=dense", "chip.pes=2"});
            }),
            "model: needs 3 PEs, but chip.pes is 2");
  EXPECT_THAT(input_error_of([&] {
                compile_with(layers, {"mapper=dense", "chip.pe_budget=2"});
              }),
              HasSubstr("needs 3 PEs"));
}

}  // namespace
}  // namespace bitfold::test
