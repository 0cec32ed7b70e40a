// Tunes the allocator for work that takes and frees the same large buffers again and again.
#pragma once

namespace cmcrt {

/// Keeps freed memory in the process. By default glibc returns it to the kernel every time, and
/// faulting it in again can cost as much as the arithmetic.
void reuse_freed_memory();

}  // namespace cmcrt
