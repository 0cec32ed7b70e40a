// Buffers of many megabytes that are written once and read in no order. Huge pages spare them most
// of their page faults and misses in the address cache.
#pragma once

#include <cstddef>
#include <vector>

namespace cmcrt {

/// A hint, which does nothing where the system has no such pages.
void prefer_huge_pages(void* memory, size_t bytes);

/// Gives the buffer at least that size. What it held is lost if it grows.
template <class Entry>
void make_room(std::vector<Entry>& buffer, size_t size) {
  if (buffer.size() >= size) return;
  buffer = std::vector<Entry>();
  buffer.reserve(size);
  prefer_huge_pages(buffer.data(), size * sizeof(Entry));
  buffer.resize(size);
}

}  // namespace cmcrt
