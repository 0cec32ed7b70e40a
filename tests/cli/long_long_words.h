// Included first, it gives glibc the 64-bit types of macOS, which are long longs. It takes the
// place of two of glibc's headers, by their include guards.
#pragma once

// NOLINTBEGIN(bugprone-reserved-identifier, google-runtime-int, readability-identifier-naming)
#define _BITS_STDINT_INTN_H
#define _BITS_STDINT_UINTN_H
using int8_t = signed char;
using int16_t = short;
using int32_t = int;
using int64_t = long long;
using uint8_t = unsigned char;
using uint16_t = unsigned short;
using uint32_t = unsigned;
using uint64_t = unsigned long long;
// NOLINTEND(bugprone-reserved-identifier, google-runtime-int, readability-identifier-naming)
