#include <cmath>

#include "common/files.hpp"
#include "sw/data/npy.hpp"
#include "tests/sw/import/onnx_text.hpp"

namespace bitfold::test {
namespace {

const std::string kPair = "(float[1,2] x) => (float[1,2] y) ";
const std::string kAddW = kPair + "{ y = Add(x, w) }";

void make_external(OnnxText& model, const std::string& location, const std::string& offset) {
  onnx::TensorProto& tensor = model.initializer(0);
  tensor.clear_raw_data();
  tensor.clear_external_data();
  tensor.set_data_location(onnx::TensorProto::EXTERNAL);
  for (const auto& [key, value] : {std::pair("location", location), std::pair("offset", offset)}) {
    tensor.add_external_data()->set_key(key);
    tensor.mutable_external_data()->rbegin()->set_value(value);
  }
}

TEST(Import, SortsNodesAndIgnoresWhatTheChosenOutputsDoNotNeed) {
  const OnnxText model(
      "(float[1,2] unused, float[1,2] x) => (float[1] z, float[1,2] y) { y = Neg(a) a = Relu(x) z "
      "= Det(unused) }");
  EXPECT_THAT(model.refusal(), HasSubstr("Det (node 'z'); if some outputs do without them"));
  EXPECT_THAT(
      values_of(
          FloatModel(model.import({.outputs = {"y"}}), {}).run(Tensor::of<float>({1, 2}, {-1, 2}))),
      ElementsAre(0, -2));
  EXPECT_THAT(input_error_of([&] { model.import({.outputs = {"a"}}); }),
              HasSubstr("has no output 'a', only 'z', 'y'"));
}

TEST(Import, ListsAllUnsupportedOperatorsAtOnce) {
  const OnnxText model(kPair + "{ a = Det(x) b = microsoft_BeamSearch(a) y = Det(b) }");
  EXPECT_THAT(
      input_error_of([&] { model.import(); }),
      HasSubstr(
          "unsupported operators: Det (nodes 'a', 'y'); com.microsoft.BeamSearch (node 'b')"));
}

TEST(Import, ReadsExternalDataInsideTheFolderOnly) {
  OnnxText model(kAddW);
  model.with("w", Tensor::of_floats({0, 0}));
  const std::string data(text_of(Tensor::of_floats({9, 10, 20}).bytes()));
  model.scratch.write("weights.bin", data);
  make_external(model, "weights.bin", "4");
  EXPECT_THAT(model.run({1, 2}), ElementsAre(11, 22));
  make_external(model, "weights.bin", "8");
  EXPECT_THAT(model.refusal(), AllOf(HasSubstr("tensor 'w'"), HasSubstr("truncated")));
  make_external(model, "gone.bin", "0");
  EXPECT_THAT(model.refusal(), HasSubstr("gone.bin: cannot read"));

  const Scratch elsewhere;
  const Path outside = elsewhere.write("weights.bin", data);
  create_symlink(outside, model.scratch / "link.bin");
  for (const Path& location :
       {outside, relative(outside, model.scratch.path()), Path("link.bin")}) {
    make_external(model, location, "0");
    EXPECT_THAT(model.refusal(), HasSubstr("not inside the model's folder"));
  }
}

TEST(Import, Float16GoesInAndOut) {
  OnnxText model("(float16[1,2] x) => (float16[1,2] y) { y = Add(x, w) }");
  model.with("w", tensor_of(DType::kFloat16, {2}, {0.5, 2048}));
  EXPECT_THAT(model.run({1, 1}), ElementsAre(1.5, 2048));
}

TEST(Import, UnpacksFourBitIntegersAndSaturatesToThem) {
  OnnxText model(
      kPair + "<float s = {1.0}> { q = QuantizeLinear(x, s, z) y = DequantizeLinear(q, s, z) }",
      21);
  model.with("z", tensor_of(DType::kInt8, {}, {0x0e})).initializer(1).set_data_type(22);
  EXPECT_THAT(model.run({-100, 100}), ElementsAre(-6, 9));
}

TEST(Import, InlinesFunctionsWithTheirAttributes) {
  const OnnxText model(kPair + R"({ a = local.Leak<slope = 0.5>(x) y = local.Leak<slope = 0.25>(a) }
      <domain: "local", opset_import: ["": 13]> Leak<slope>(p) => (q) { q = LeakyRelu<alpha: float = @slope>(p) })");
  EXPECT_THAT(model.run({-8, 8}), ElementsAre(-1, 8));
  const OnnxText endless(kPair +
                         R"({ y = local.F(x) } <domain: "local"> F(p) => (q) { q = local.F(p) })");
  EXPECT_THAT(endless.refusal(), HasSubstr("nest over 32 deep"));
}

TEST(Import, TakesTheBranchThatShapesDecide) {
  const std::string choice = R"(y = If<then_branch = t () => (float[1,2] a) { a = Neg(x) },
                                       else_branch = e () => (float[1,2] b) { b = Abs(x) }>(c) })";
  const std::string start = kPair + "<int64 two = {2}> { ";
  EXPECT_THAT(OnnxText(start + "n = Size(x) c = Equal(n, two) " + choice).run({1, -2}),
              ElementsAre(-1, 2));
  EXPECT_THAT(OnnxText(start + "n = Size(x) c = Less(n, two) " + choice).run({1, -2}),
              ElementsAre(1, 2));
}

TEST(Import, OpenDimensionsComeFromTheOptionOrTheSamples) {
  const OnnxText model("(float[N,2,W] x) => (float[N,M] y) { y = Flatten(x) }");
  EXPECT_THAT(model.import().input_spec().sample_shape, ElementsAre(2, -1));
  EXPECT_THAT(model.refusal(), HasSubstr("--input-shape"));
  EXPECT_THAT(model.import({Shape{2, 5}}).input_spec().sample_shape, ElementsAre(2, 5));
  EXPECT_THAT(model.import({Shape{1, 2, 5}}).input_spec().sample_shape, ElementsAre(2, 5));
  EXPECT_THAT(input_error_of([&] { model.import({Shape{3, 5}}); }), HasSubstr("does not fit"));
  EXPECT_THAT(FloatModel(model.import(), {2, 4}).run(Tensor(DType::kFloat32, {3, 2, 4})).shape(),
              ElementsAre(3, 8));
}

TEST(Import, ABatchFixedAboveOneRunsSampleBySample) {
  const OnnxText model(
      "(float[4,2,2] x) => (float[4,4] y) <int64[2] s = {4, -1}> { r = Reshape(x, s) y = "
      "Softmax(r) }");
  testing::internal::CaptureStderr();
  EXPECT_THAT(model.run({3, 3, 3, 3}), ElementsAre(0.25, 0.25, 0.25, 0.25));
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  EXPECT_THAT(
      OnnxText("(float[4,2] x) => (float[1,2] y) { y = ReduceMax<axes = [0]>(x) }").refusal(),
      HasSubstr("batch is fixed at 4"));
}

TEST(Import, ASampleFillsABatchThatConstantsBuildIn) {
  const OnnxText model(
      "(float[2,1] x) => (float[2,2] y) <float[2,1] k = {7, 7}> { y = Concat<axis = 1>(k, x) }");
  EXPECT_THAT(model.run({3}), ElementsAre(7, 3));
}

TEST(Import, RefusesBadGraphsByCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {kPair + "{ y = Relu(b) a = Add(x, b) b = Relu(a) }", "has a cycle"},
      {kPair + "{ y = Add(x, ghost) }", "node 'y' (Add): nothing defines the value 'ghost'"},
      {kPair + "{ y = Relu(x) y = Neg(x) }", "'y' is defined twice"},
      {kPair + "{ y = Add(x) }", "node 'y' (Add): input 1 is missing"},
      {kPair + "<float[3] w = {1, 2, 3}> { y = Add(x, w) }", "[1, 2] and [3] do not broadcast"},
      {kPair + "<float[3,1] w = {1, 2, 3}> { y = MatMul(x, w) }", "cannot multiply"},
      {kPair + "<float[2] w = {1}> { y = Add(x, w) }",
       "tensor 'w': holds 1 values, but its shape needs 2"},
      {kPair + "<float[99999,99999] w = {1}> { y = Add(x, w) }", "above the limit"},
      {kPair + "<int64[3] s = {99999, 99999, 2}> { y = Expand(x, s) }", "above the limit"},
      {"(float[1,1,2] x) => (float[1] y) { y = MaxPool<kernel_shape = [1], strides = [0]>(x) }",
       "'strides' holds 0"},
      {"(float[1,1,2] x) => (float[1] y) { y = MaxPool<kernel_shape = [2], pads = [0, 259]>(x) }",
       "a padding of 259 is above the limit"},
      {"(string[1,2] x) => (float[1,2] y) { y = Relu(x) }", "input 'x': element type 8"}};
  for (const auto& [graph, cause] : cases) EXPECT_THAT(OnnxText(graph).refusal(), HasSubstr(cause));
  EXPECT_THAT(OnnxText(kAddW).with("w", Tensor::of_floats({1, NAN})).refusal(),
              HasSubstr("tensor 'w': element 1 is NaN"));
  EXPECT_THAT(OnnxText(kPair + "{ y = Relu(x) }", 99).refusal(), HasSubstr("opset 99"));
}

TEST(Import, RefusesFilesThatAreNoModel) {
  const Scratch scratch;
  const auto error_for = [&](const std::string& content) {
    return input_error_of([&] { import_model(scratch.write("m.onnx", content)); });
  };
  EXPECT_THAT(error_for(""), HasSubstr("m.onnx: the file is empty"));
  EXPECT_THAT(error_for("version https://git-lfs.github.com/spec/v1\n"),
              HasSubstr("Git LFS pointer"));
  const std::string whole =
      OnnxText(kAddW).with("w", Tensor::of_floats({1, 2})).proto.SerializeAsString();
  for (size_t size = 1; size < whole.size(); ++size)
    EXPECT_THAT(error_for(whole.substr(0, size)), HasSubstr("m.onnx: "));
  write_npy(scratch / "m.npy", Tensor(DType::kFloat32, {2, 2}));
  EXPECT_THAT(input_error_of([&] { import_model(scratch / "m.npy"); }),
              HasSubstr("a matrix is int8 K x N"));
}

TEST(Import, AMatrixInMemoryMayHaveAnyIntegerTypeThatFits) {
  const Model model = matrix_model(Tensor::of<int64_t>({1, 2}, {-128, 127}));
  EXPECT_THAT(values_of(FloatModel(model, {}).run(Tensor::of<int8_t>({1, 1}, {2}))),
              ElementsAre(-256, 254));
  EXPECT_THAT(input_error_of([] {
                matrix_model(Tensor::of<uint64_t>({1, 1}, {UINT64_MAX}));
              }),
              HasSubstr("row 0, column 0"));
}

TEST(Import, AConstantThatIsCostlyToFoldHasItsValueAndMayDecideAShape) {
  // Each element of the product is 512, and the rehearsal's zero in its place would be refused.
  OnnxText model(R"((float[1, 2] x) => (float y) {
    ones = Expand(one, square)
    product = MatMul(ones, ones)
    most = ReduceMax<keepdims = 0>(product)
    whole = Cast<to = 7>(most)
    shape = Div(sizes, whole)
    column = Reshape(x, shape)
    y = Mul(column, most)
  })");
  model.with("one", Tensor::of_floats({1}))
      .with("square", Tensor::of_integers({512, 512}))
      .with("sizes", Tensor::of_integers({512, 1024, 512}));
  EXPECT_THAT(model.run({1, 2}), ElementsAre(512, 1024));
}

}  // namespace
}  // namespace bitfold::test
