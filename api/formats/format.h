// The formats of results. Each command has those from the first up to one of its choice.
#pragma once

#include <array>
#include <cstdint>

namespace cmcrt {

enum class Format : uint8_t { kText, kJson, kGp, kSage, kMagma, kStdCurves, kPem };

inline constexpr std::array kFormatNames{"text",  "json",       "gp", "sage",
                                         "magma", "std-curves", "pem"};

inline constexpr Format kLastPolynomialFormat = Format::kMagma;
inline constexpr Format kLastCurveFormat = Format::kPem;

}  // namespace cmcrt
