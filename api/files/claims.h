// From an entry of a file to what it claims of a curve.
#pragma once

#include "analysis/verify/description.h"
#include "api/files/entry.h"

namespace cmcrt {
struct Claims {
  Description description;
  std::vector<std::string> unchecked;  ///< The headings of everything else in the entry, printable.
  std::vector<std::string> notes;      ///< How an entry that could mean two things was read.
};

/// Puts options in place of the entry's values. A value that is replaced, and what follows from it,
/// is left unchecked. Options are cells with the keys of a file.
void apply_options(const std::vector<Cell>& options, Entry& entry);

/// Whether the entry's field has the characteristic 2 or 3.
bool has_small_characteristic(const Entry& entry);

/// Release 0.1.0 wrote no `field_only`, in its output or its jobs. There, this note stands for it.
bool tells_of_supersingular_move(std::string_view note);

/// Throws InputError, NoSuchCurve and Cancelled.
Claims read_claims(const Entry& entry, const std::stop_token& stop);

}  // namespace cmcrt
