// The words by which a printed curve withdraws the claim that its j is a root of H_D.
#pragma once

namespace cmcrt {

/// Ends the note on a supersingular curve that an isogeny has moved. `cmcrt verify` looks for it.
inline constexpr const char* kMayLackOrderOfD = "need not contain the order of D";

}  // namespace cmcrt
