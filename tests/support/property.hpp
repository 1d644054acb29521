#pragma once

#include <cstdint>

#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace bitfold::test {

/// Uniform in [least, most] from the first case on, and shrinking towards `least`.
inline int pick(int least, int most) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
}

/// Runs a RapidCheck property on `cases` cases from a fixed seed, so that CI repeats itself.
template <class Property>
void check_property(int cases, const Property& property) {
  rc::detail::TestParams params;
  params.seed = 20251118;
  params.maxSuccess = cases;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata(), params);
  if (result.template is<rc::detail::SuccessResult>()) return;
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  ADD_FAILURE() << message.str();
}

}  // namespace bitfold::test
