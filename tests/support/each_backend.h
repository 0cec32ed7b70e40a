// Tests that run once for each back end, and show as skipped for one that this machine lacks.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>

#include "common/lanes/backend.h"

namespace cmcrt {

class OnEachBackend : public testing::TestWithParam<Backend> {
 protected:
  void SetUp() override {
    if (std::ranges::count(available_backends(), GetParam()) == 0)
      GTEST_SKIP() << "this processor cannot run " << to_string(GetParam());
  }
};

#define CMCRT_ON_EACH_BACKEND(Suite)                                           \
  INSTANTIATE_TEST_SUITE_P(Backends, Suite, testing::ValuesIn(all_backends()), \
                           [](const auto& given) { return to_string(given.param); })

}  // namespace cmcrt
