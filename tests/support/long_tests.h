// The one switch for tests that take minutes: `./check --long`.
#pragma once

namespace cmcrt {

/// Whether CMCRT_LONG_TESTS is 1.
bool long_tests_enabled();

}  // namespace cmcrt
