// A breadth-first search of the isogeny graph, by the roots of Phi_ell(j, Y), that takes in one
// prime after another. With t^2 - 4q = w^2 D_K, only a prime of w can change the endomorphism ring.
//
// Whether a Montgomery or Edwards model exists depends on the 4-torsion alone, which isogenies of
// odd degree keep. If 4 divides the order, one 2-isogeny always reaches such a model.
#include "coordinator/finish/moves.h"

#include <algorithm>
#include <set>
#include <utility>

#include "common/arith/word.h"
#include "common/curve/norm_equation.h"
#include "common/error.h"

namespace cmcrt {
namespace {

constexpr uint32_t kLargestDegree = 127;  // Its Phi takes seconds.
// Enough to reach every supersingular j of a tiny field, and plenty of any other.
constexpr size_t kSupersingularPrimes = 5;
// A given a suits a curve with a chance of a quarter or more, so no miss of this many is by chance.
constexpr size_t kMostCurves = 256;

class ModelSearch {
 public:
  ModelSearch(const FiniteField& F, const CmCurve& start, const CurveStyle& style,
              const std::stop_token& stop)
      : F_(F), start_(start), style_(style), stop_(stop) {}

  Move run() {
    if (auto M = fit_model(F_, start_.equation, style_))
      return {*std::move(M), {}, start_.D, start_.class_number};
    nodes_.push_back({start_.equation.j(), {}});
    if (auto move = start_.trace == 0 ? try_node(nodes_[0]) : std::nullopt) return *std::move(move);
    D_K_ = fundamental_discriminant(start_.D);
    w_ = sqrt((start_.trace * start_.trace - 4 * F_.size()) / D_K_);
    std::vector<uint32_t> keeping, changing;
    for (const uint32_t ell :
         primes_up_to(style_.model == Model::kWeierstrass ? kLargestDegree : 2)) {
      if (ell == F_.characteristic()) continue;
      if (start_.trace == 0) {
        const bool has_edges =
            ell == 2 || mpz_kronecker_ui(Integer(-F_.size()).get_mpz_t(), ell) > 0;
        if (has_edges && changing.size() < kSupersingularPrimes) changing.push_back(ell);
      } else if (residue(w_, ell) == 0) {
        changing.push_back(ell);
      } else if (kronecker(D_K_, ell) >= 0) {
        keeping.push_back(ell);
      }
    }
    if (auto move = explore(keeping, std::min<uint64_t>(start_.class_number, kMostCurves)))
      return *std::move(move);
    if (auto move = explore(changing, nodes_.size() + kMostCurves)) return *std::move(move);
    give_up();
  }

 private:
  struct Node {
    FieldElement j;
    std::vector<uint32_t> degrees;
    size_t primes_done = 0;  ///< How many of primes_ have been tried from here.
  };

  [[nodiscard]] std::vector<FieldElement> neighbours(const FieldElement& j, uint32_t ell) const {
    throw_if_stopped(stop_);
    return F_.roots(specialized(F_, *modular_polynomial(kJ, ell, stop_), j));
  }

  std::optional<Move> explore(const std::vector<uint32_t>& primes, size_t most_nodes) {
    for (const uint32_t ell : primes) {
      if (nodes_.size() >= most_nodes) break;
      primes_.push_back(ell);
      for (size_t i = 0; i < nodes_.size() && nodes_.size() < most_nodes; ++i) {
        if (auto move = expand(i)) return move;
      }
    }
    return std::nullopt;
  }

  std::optional<Move> expand(size_t index) {
    while (nodes_[index].primes_done < primes_.size()) {
      const uint32_t ell = primes_[nodes_[index].primes_done++];
      for (const FieldElement& j : neighbours(nodes_[index].j, ell)) {
        if (std::ranges::find(nodes_, j, &Node::j) != nodes_.end()) continue;
        nodes_.push_back({j, nodes_[index].degrees});
        nodes_.back().degrees.push_back(ell);
        if (auto move = try_node(nodes_.back())) return move;
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Move> try_node(const Node& node) const {
    for (const Equation& E : equations_with_trace(F_, node.j, start_.trace, stop_)) {
      std::optional<ModelEquation> M = fit_model(F_, E, style_);
      if (!M) continue;
      Move move{*std::move(M), node.degrees, start_.D, start_.class_number};
      if (start_.trace != 0) find_ring(node, move);
      return move;
    }
    return std::nullopt;
  }

  /// The number of steps down to the floor of the ell-volcano, where j has one neighbour. Of any
  /// three ways out one descends, and a descent that does not turn back goes on descending.
  [[nodiscard]] unsigned height(const FieldElement& j, uint32_t ell) const {
    std::vector<FieldElement> first = neighbours(j, ell);
    if (first.size() <= 1) return 0;
    first.erase(std::unique(first.begin(), first.end()), first.end());
    std::vector<std::pair<FieldElement, FieldElement>> paths;  // The last two steps of each.
    for (size_t i = 0; i < std::min<size_t>(3, first.size()); ++i) paths.emplace_back(j, first[i]);
    for (unsigned steps = 1; steps <= bit_length(w_); ++steps) {
      for (auto& [previous, current] : paths) {
        std::vector<FieldElement> next = neighbours(current, ell);
        if (next.size() <= 1) return steps;
        std::erase(next, previous);
        if (!next.empty()) previous = std::exchange(current, next.front());
      }
    }
    throw std::logic_error("a volcano has no floor");
  }

  void find_ring(const Node& node, Move& move) const {
    const auto units = [](const Integer& D) { return D == -3 ? 3 : D == -4 ? 2 : 1; };
    Integer D = start_.D, h = move.class_number * 6 / units(D);  // This scales with the levels.
    for (const uint32_t ell : std::set(node.degrees.begin(), node.degrees.end())) {
      Integer w = w_;
      const unsigned depth = mpz_remove(w.get_mpz_t(), w.get_mpz_t(), Integer(ell).get_mpz_t());
      if (depth == 0) continue;
      const unsigned target = depth - height(node.j, ell);
      const auto growth_below = [&](unsigned level) {
        return int64_t{ell} - (level == 0 ? kronecker(D_K_, ell) : 0);
      };
      unsigned level = conductor_valuation(start_.D, ell);
      for (; level < target; D *= ell * ell) h *= growth_below(level++);
      for (; level > target; D /= ell * ell) h /= growth_below(--level);
    }
    move.D = D;
    move.class_number = h * units(D) / 6;
  }

  [[noreturn]] void give_up() const {
    throw InputError(
        "no curve within reach has that model with a = " + std::to_string(style_.a.value_or(0)) +
        ": rescaling fails for each curve of this order that small isogenies lead to (" +
        std::to_string(nodes_.size()) +
        " tried); `-a small` always works. The plain curve has j = " +
        start_.equation.j().code().get_str());
  }

  const FiniteField& F_;
  const CmCurve& start_;
  const CurveStyle& style_;
  const std::stop_token& stop_;
  int64_t D_K_ = 0;
  Integer w_;
  std::vector<uint32_t> primes_;
  std::vector<Node> nodes_;
};

}  // namespace

Move move_to_model(const FiniteField& F, const CmCurve& start, const CurveStyle& style,
                   const std::stop_token& stop) {
  return ModelSearch(F, start, style, stop).run();
}

}  // namespace cmcrt
