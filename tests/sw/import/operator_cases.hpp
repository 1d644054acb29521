#pragma once

#include "tests/sw/import/onnx_text.hpp"

namespace bitfold::test {

struct OperatorCase {
  std::string input;  ///< Its shape.
  std::string body;
  std::vector<float> sample;
  std::vector<double> expected;
  int opset = 21;
};

inline void check_cases(const std::vector<OperatorCase>& cases) {
  for (const OperatorCase& c : cases) {
    const OnnxText model("(float[" + c.input + "] x) => (float[N] y) " + c.body, c.opset);
    EXPECT_THAT(model.run(c.sample), testing::Pointwise(testing::DoubleNear(1e-4), c.expected))
        << c.body;
  }
}

}  // namespace bitfold::test
