// Our 64-bit words must be GMP's and FLINT's, which are longs: GMP's C++ interface knows no others.
// Where the system makes them long longs, as macOS does, CMake includes this before every file.
// The two have one layout, so users of the installed headers need not know.
#pragma once

namespace cmcrt {

using int64_t = long;            // NOLINT(google-runtime-int)
using uint64_t = unsigned long;  // NOLINT(google-runtime-int)

}  // namespace cmcrt
