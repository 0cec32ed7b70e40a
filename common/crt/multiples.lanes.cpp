#include "common/crt/multiples.h"
#include "common/lanes/prelude.h"

#include CMCRT_BACKEND_HEADER

#include "common/lanes/limb_field.h"

namespace cmcrt {
namespace {

/// The lanes run along the limbs of a multiplier.
template <LimbLanes C>
class LimbMultiples final : public Multiples {
 public:
  LimbMultiples(std::span<const Integer> multipliers, size_t words)
      : count_(multipliers.size()),
        vectors_((64 * words + kVectorBits - 1) / kVectorBits),
        table_(vectors_ * count_ * C::kLanes) {
    for (size_t limb = 0; limb < vectors_ * C::kLanes; ++limb) {
      for (size_t i = 0; i < count_; ++i) {
        table_.data()[(limb / C::kLanes * count_ + i) * C::kLanes + limb % C::kLanes] =
            limb_of_integer<C>(multipliers[i], limb);
      }
    }
  }

  void add(std::span<uint64_t> sum, const uint64_t* factors) const override {
    Uint128 pending = 0;  // What is yet to be added from word w up.
    size_t w = 0;
    unsigned place = 0;  // Of the next limb in that word.
    uint64_t from_below = 0;
    for (size_t v = 0; v < vectors_; ++v) {
      // kMost halves of products, and as many from the limb below, stay under 2^60.
      Words low[kChains] = {}, high[kChains] = {};
      const uint64_t* const limbs = table_.data() + v * count_ * C::kLanes;
      const auto mac = [&](size_t chain, size_t i) CMCRT_INLINE_LAMBDA {
        C::mac(low[chain], high[chain], Words{} + factors[i],
               load_lanes<Words>(limbs + i * C::kLanes));
      };
      size_t i = 0;
      for (; i + kChains <= count_; i += kChains) {
        CMCRT_UNROLL
        for (size_t chain = 0; chain < kChains; ++chain) mac(chain, i + chain);
      }
      for (; i < count_; ++i) mac(0, i);
      std::array<uint64_t, C::kLanes> lows, highs;
      store_lanes(lows.data(), low[0] + low[1] + low[2] + low[3]);
      store_lanes(highs.data(), high[0] + high[1] + high[2] + high[3]);
      for (unsigned lane = 0; lane < C::kLanes; ++lane) {
        pending += Uint128{lows[lane] + std::exchange(from_below, highs[lane])} << (place & 63);
        if ((place += C::kBits) < 64) continue;
        pending += sum[w];
        sum[w] = static_cast<uint64_t>(pending);
        if (++w == sum.size()) return;
        pending >>= 64;
        place -= 64;
      }
    }
  }

 private:
  using Words = typename C::Words;
  static constexpr size_t kVectorBits = size_t{C::kLanes} * C::kBits, kChains = 4;

  size_t count_, vectors_;
  AlignedWords table_;  ///< By vector of limbs, and then by multiplier.
};

}  // namespace

template <Backend kBackend>
MultiplesKernel MultiplesKernel::compiled_for() {
  if constexpr (traits_of(kBackend).sums_on_limbs) {
    return {[](std::span<const Integer> multipliers, size_t words) -> std::unique_ptr<Multiples> {
      return std::make_unique<LimbMultiples<typename Lanes<kBackend>::Limbs>>(multipliers, words);
    }};
  }
  return {nullptr};
}
template MultiplesKernel MultiplesKernel::compiled_for<kThisBackend>();

}  // namespace cmcrt

CMCRT_END_TARGET
