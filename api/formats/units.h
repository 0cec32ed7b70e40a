// Quantities in the units that a person would choose.
#pragma once

#include <cstdint>
#include <string>

namespace cmcrt {

/// Such as "4 ms", "2.5 s", "3 min 20 s", "5 h 07 min" or "12.5 days".
std::string format_duration(double seconds);

/// Such as "640 B", "1.5 MB" or "2.0 GB", in powers of 1000.
std::string format_bytes(uint64_t bytes);

}  // namespace cmcrt
