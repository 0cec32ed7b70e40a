// Walks isogeny cycles by root finding, one prime in each lane, in both directions at once.
#pragma once

#include "common/lanes/packed.h"
#include "worker/kernels/lane_modular_polynomial.h"
#include "worker/kernels/lane_roots.h"

namespace cmcrt {

template <class F>
class IsogenyWalker {
 public:
  using Vec = typename F::Vec;

  /// Lanes that cannot go on are added to `failed`, and hold nonsense from then on.
  IsogenyWalker(const F& field, unsigned& failed, const std::stop_token& stop)
      : field_(field),
        pair_(field),
        p_(field, 0),
        p_minus_2_(field, -2),
        failed_(failed),
        stop_(stop) {}

  void run(const Walk& walk, const LaneModularPolynomial<F>& Phi, Vec* values,
           uint32_t spare_slot) {
    if (walk.probe != 0) {
      explore(Phi, values[walk.from], std::max(walk.probe, walk.count));
      const Both& end = path_[walk.probe];
      const unsigned first_way = field_.equal(end[0], values[walk.target]);
      failed_ |= F::kAllLanes & ~(first_way | field_.equal(end[1], values[walk.target]));
      for (uint32_t i = 0; i < walk.count; ++i) {
        values[walk.first + i] = F::select(first_way, path_[i + 1][0], path_[i + 1][1]);
      }
      return;
    }
    const uint32_t length = walk.count + (walk.overshoots ? 1 : 0);
    const uint32_t behind = length / 2;
    explore(Phi, values[walk.from], length - behind);
    for (uint32_t i = 0; i <= length; ++i) {
      const uint32_t slot = i == 0 ? walk.from : i > walk.count ? spare_slot : walk.first + i - 1;
      values[slot] = i < behind ? path_[behind - i][1] : path_[i - behind][0];
    }
  }

 private:
  using Pair = Packed<F, 2>;
  using Both = typename Pair::Vec;

  /// path_[i] is i steps from the start, each way.
  void explore(const LaneModularPolynomial<F>& Phi, const Vec& start, uint32_t steps) {
    path_.resize(steps + 1);
    path_[0] = Pair::spread(start);
    const auto found = lane_roots(field_, Phi.at(field_, start), F::kLanes, first_frobenius_);
    typename F::Integers least{}, greatest{};
    for (unsigned lane = 0; lane < F::kLanes; ++lane) {
      if (found[lane].empty() || found[lane].size() > 2) {
        failed_ |= 1U << lane;
      } else {
        least[lane] = found[lane].front();
        greatest[lane] = found[lane].back();
      }
    }
    path_[1] = Both{{field_.load(least), field_.load(greatest)}};
    for (uint32_t i = 2; i <= steps; ++i) {
      throw_if_stopped(stop_);
      path_[i] = step(Phi, path_[i - 2], path_[i - 1]);
    }
  }

  /// The one root of Phi(X, current) / (X - previous).
  Both step(const LaneModularPolynomial<F>& Phi, const Both& previous, const Both& current) {
    const size_t ell = Phi.degree() - 1;
    buffer_.resize(3 * (ell + 2));
    Both* minus_Phi = buffer_.data();
    Both* f = minus_Phi + ell + 2;
    Both* g = f + ell + 2;
    const auto deflate = [&] {
      f[ell] = pair_.one();
      for (size_t i = ell; i-- > 0;)
        f[i] = pair_.sub(pair_.mul(f[i + 1], previous), minus_Phi[i + 1]);
    };
    Phi.evaluate(pair_, current, f, minus_Phi);
    deflate();
    frobenius_.run(pair_, p_, f, ell, g);
    const auto [numerator, denominator] = common_root(pair_, f, g, ell);
    Both root = pair_.mul(numerator, power(pair_, denominator, p_minus_2_));
    for (unsigned way = 0; way < 2; ++way) {
      const unsigned irregular = field_.zeros(denominator[way]) & ~failed_;
      if (irregular == 0) continue;
      deflate();
      root[way] = plain_step({f, ell + 1}, way, irregular, root[way]);
    }
    return root;
  }

  [[gnu::noinline]] Vec plain_step(std::span<const Both> both, unsigned way, unsigned lanes,
                                   const Vec& root) {
    std::vector<Vec> f(both.size());
    for (size_t i = 0; i < f.size(); ++i) f[i] = both[i][way];
    return with_plain_roots(field_, f, {}, lanes, root, failed_);
  }

  const F& field_;
  Pair pair_;
  LaneExponent<F> p_, p_minus_2_;
  unsigned& failed_;
  const std::stop_token& stop_;
  Frobenius<F> first_frobenius_;
  Frobenius<Pair> frobenius_;
  std::vector<Both> path_, buffer_;
};

}  // namespace cmcrt
