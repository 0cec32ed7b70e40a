\\ PARI/GP's opinion of a curve y^2 = x^3 + a x + b over F_q, for the tests and the benchmarks.

\\ Whether N kills some random points of E, one of which `other` does not kill.
\\ Returns 0 if N fails, 1 if it holds, and 2 if it also tells N from `other`.
kills(E, N, other) =
{
  my(verdict = 1);
  for (i = 1, 3,
    my(P = random(E));
    if (ellmul(E, P, N) != [0], return (0));
    if (verdict == 1 && ellmul(E, P, other) != [0], verdict = 2));
  verdict;
}

\\ Points are counted where that is cheap. Elsewhere, once j is known to have CM by D, the order is
\\ N or 2q + 2 - N, and a point of the curve or its twist that tells them apart is a proof.
has_order(E, q, N) =
{
  if (q < 2^40 || E.j == 0 || E.j == 1728, return (ellcard(E) == N));
  my(other = 2 * q + 2 - N);
  kills(E, N, other) * kills(ellinit(elltwist(E)), other, N) >= 2;
}

\\ "ok", or what is wrong. H is the class polynomial of D, or 0 to leave that check out.
check_curve(D, q, j, a, b, N, H) =
{
  my(E = ellinit([a, b], q));
  if (#E == 0, return ("the curve is singular"));
  if (lift(E.j) != j, return ("j is not the invariant of the curve"));
  if (!issquare(((q + 1 - N)^2 - 4 * q) / D), return ("the order does not go with D"));
  if (subst(H, 'x, Mod(j, q)) != 0, return ("j is not a root of the class polynomial"));
  if (!has_order(E, q, N), return ("the order is wrong"));
  "ok";
}
