// How the program takes memory. The library leaves these settings to its host.
#pragma once

namespace cmcrt {
/// Keeps freed memory in the process, for work that takes and frees the same large buffers again
/// and again. By default glibc returns it to the kernel every time, and faulting it in again can
/// cost as much as the arithmetic.
void reuse_freed_memory();

/// Has GMP and FLINT call `last_words`, which must not return, where they would abort for lack of
/// memory. Neither can be unwound by an exception.
void on_arithmetic_out_of_memory(void (*last_words)());

}  // namespace cmcrt
