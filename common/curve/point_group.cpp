#include "common/curve/point_group.h"

#include <algorithm>
#include <cstdint>

#include "common/error.h"

namespace cmcrt {
namespace {

// Minimises 2^(window - 1) + bits / (window + 1), the number of additions.
unsigned best_window(size_t bits) {
  unsigned window = 1;
  while (window < 8 && (size_t{window + 1} * (window + 2) << (window - 1)) < bits) ++window;
  return window;
}

// scalar = sum of digits[i] 2^i, with each digit 0 or odd, and below 2^window.
std::vector<uint8_t> window_digits(const Integer& scalar, unsigned window, size_t length) {
  std::vector<uint8_t> digits(length);
  for (size_t i = mpz_scan1(scalar.get_mpz_t(), 0); i < length;
       i = mpz_scan1(scalar.get_mpz_t(), i + window)) {
    for (unsigned k = 0; k < window; ++k) digits[i] |= mpz_tstbit(scalar.get_mpz_t(), i + k) << k;
  }
  return digits;
}

}  // namespace

PointGroup::PointGroup(BigField& field, const Integer& a)
    : field_(field), a_(field.element(a)), u_(a_), s_(a_), h_(a_), r_(a_), t_(a_) {}

PointGroup::Point PointGroup::point(const Integer& x, const Integer& y) const {
  return {field_.element(x), field_.element(y), field_.element(1), a_};
}

PointGroup::Point PointGroup::negative(Point point) const {
  field_.subtract(point.y, field_.zero(), point.y);
  return point;
}

PointGroup::Point PointGroup::sum(Point left, const Point& right) {
  add_in_place(left, right);
  return left;
}

// z becomes 2yz, so the identity and the points of order 2 need no case of their own.
void PointGroup::double_in_place(Point& point) {
  auto& [x, y, z, w] = point;
  field_.square(t_, x);
  field_.add(r_, t_, t_);
  field_.add(r_, r_, t_);
  field_.add(r_, r_, w);  // r = 3x^2 + w
  field_.add(t_, y, y);
  field_.multiply(z, z, t_);
  field_.multiply(t_, t_, y);  // t = 2y^2
  field_.multiply(s_, x, t_);
  field_.add(s_, s_, s_);  // s = 4xy^2
  field_.square(u_, t_);
  field_.add(u_, u_, u_);  // u = 8y^4
  field_.square(x, r_);
  field_.subtract(x, x, s_);
  field_.subtract(x, x, s_);
  field_.subtract(y, s_, x);
  field_.multiply(y, y, r_);
  field_.subtract(y, y, u_);
  field_.multiply(w, w, u_);
  field_.add(w, w, w);
}

void PointGroup::add_in_place(Point& left, const Point& right) {
  if (is_identity(right)) return;
  if (is_identity(left)) {
    left = right;
    return;
  }
  // Over a common denominator, left is (u, s) and right is (u + h, s + r).
  auto& [x, y, z, w] = left;
  field_.square(t_, right.z);
  field_.multiply(u_, x, t_);
  field_.multiply(t_, t_, right.z);
  field_.multiply(s_, y, t_);
  field_.square(t_, z);
  field_.multiply(h_, right.x, t_);
  field_.subtract(h_, h_, u_);
  field_.multiply(t_, t_, z);
  field_.multiply(r_, right.y, t_);
  field_.subtract(r_, r_, s_);
  if (field_.is_zero(h_) && field_.is_zero(r_)) {
    double_in_place(left);
    return;
  }
  field_.multiply(z, z, right.z);
  field_.multiply(z, z, h_);  // 0 for opposite points
  field_.square(t_, h_);
  field_.multiply(u_, u_, t_);
  field_.multiply(t_, t_, h_);
  field_.square(x, r_);
  field_.subtract(x, x, t_);
  field_.subtract(x, x, u_);
  field_.subtract(x, x, u_);
  field_.subtract(y, u_, x);
  field_.multiply(y, y, r_);
  field_.multiply(t_, t_, s_);
  field_.subtract(y, y, t_);
  field_.square(w, z);
  field_.square(w, w);
  field_.multiply(w, w, a_);
}

std::vector<PointGroup::Point> PointGroup::odd_multiples(const Point& point, unsigned window) {
  Point twice = point;
  double_in_place(twice);
  std::vector<Point> multiples{point};
  while (multiples.size() < size_t{1} << (window - 1)) {
    multiples.push_back(sum(multiples.back(), twice));
  }
  return multiples;
}

PointGroup::Point PointGroup::combination(std::initializer_list<Term> terms,
                                          const std::stop_token& stop) {
  size_t length = 0;
  for (const Term& term : terms) length = std::max(length, bit_length(term.scalar));
  std::vector<std::vector<uint8_t>> digits;
  std::vector<std::vector<Point>> multiples;
  for (const Term& term : terms) {
    const unsigned window = best_window(bit_length(term.scalar));
    digits.push_back(window_digits(term.scalar, window, length));
    multiples.push_back(odd_multiples(term.point, window));
  }
  Point total{field_.zero(), field_.zero(), field_.zero(), field_.zero()};
  for (size_t i = length; i-- > 0;) {
    throw_if_stopped(stop);
    double_in_place(total);
    for (size_t k = 0; k < digits.size(); ++k) {
      if (digits[k][i] != 0) add_in_place(total, multiples[k][digits[k][i] / 2]);
    }
  }
  return total;
}

}  // namespace cmcrt
