\\ Exhaustive searches, by other methods than the product's. A row is [D, q, t].

\\ Whether n is a prime times one of the cofactors.
has(n, cofactors) = #[h | h <- cofactors, n % h == 0 && ispseudoprime(n / h)] > 0;
has_at_most(n, most) =
{
  my(primes = factor(n, most)[, 1], r = primes[#primes]);
  n / r <= most && ispseudoprime(r);
}

\\ Every t with 4q = t^2 - v^2 D: the traces of an element of norm q times each unit.
traces(D, q) =
{
  my(s = if (kronecker(D, q) == 1, qfbsolve(Qfb(1, D % 2, (D % 2 - D) / 4), q), []));
  if (#s == 0, return([]));
  my(w = quadgen(D), unit = if (D >= -4, w, -1));
  Set([trace((s[1] + s[2] * w) * unit^i) | i <- [0 .. 5]]);
}

field_rows(q, most) =
{
  my(rows = List());
  for (d = 3, most,
    if (isfundamental(-d),
      foreach(traces(-d, q), t, if (t != 0 && t != 1, listput(rows, [-d, q, t])))));
  Vec(rows);
}

\\ `meets` takes the order and the twist's order.
where(rows, meets) = [r | r <- rows, meets(r[2] + 1 - r[3], r[2] + 1 + r[3], r[2])];

\\ Every curve with a prime subgroup of embedding degree k and one of the cofactors, over the prime
\\ fields of 5 to 2^bits elements. The subgroup divides Phi_k(t - 1).
family_rows(k, cofactors, bits, most) =
{
  my(rows = List(), bound = sqrtint(2^(bits + 2)));
  for (t = -bound, bound,
    if (t == 0 || t == 1 || polcyclo(k, t - 1) == 0, next);
    foreach(factor(polcyclo(k, t - 1))[, 1], r, foreach(cofactors, h,
      my(q = h * r + t - 1);
      if (q > 3 && q < 2^bits && t^2 < 4 * q && q % r && isprime(q) && znorder(Mod(q, r)) == k
          && (#cofactors == 1 || r == vecmax(factor(h * r)[, 1])),
        my(D = quaddisc(t^2 - 4 * q));
        if (-D <= most, listput(rows, [D, q, t]))))));
  vecsort(Vec(rows), r -> [-r[1], r[2], r[3]], 8);
}
