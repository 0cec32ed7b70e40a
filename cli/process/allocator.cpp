#include "cli/process/allocator.h"

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "common/work/large_buffer.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

void (*on_no_memory)() = nullptr;

void* or_last_words(void* block, size_t size) {
  if (block == nullptr && size != 0) on_no_memory();
  return block;
}

void* take_block(size_t size) { return or_last_words(std::malloc(size), size); }
void* take_zeros(size_t count, size_t size) {
  return or_last_words(std::calloc(count, size), count * size);
}
void* resize_block(void* block, size_t size) {
  return or_last_words(std::realloc(block, size), size);
}
void free_block(void* block) { std::free(block); }

}  // namespace

void reuse_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  // The heap keeps this block, and with huge pages a short job spends far less on page faults.
  constexpr size_t kFirstBytes = 30 << 20;
  if (void* const block = std::malloc(kFirstBytes)) {
    prefer_huge_pages(block, kFirstBytes);
    std::free(block);
  }
#endif
}

void on_arithmetic_out_of_memory(void (*last_words)()) {
  on_no_memory = last_words;
  mp_set_memory_functions(
      take_block,
      [](void* block, size_t /*old_size*/, size_t size) { return resize_block(block, size); },
      nullptr);
  __flint_set_memory_functions(take_block, take_zeros, resize_block, free_block);
}

}  // namespace cmcrt
