\\ PARI/GP's opinion of everything that `cmcrt curve` says of a curve. Needs scripts/check_curve.gp.

need(condition, what) = if (!condition, error(what));

\\ Counted where that is cheap; otherwise points of the curve and of its twist must agree.
judge_order(E, q, N) =
{
  my(other = 2 * q + 2 - N);
  need(if (q < 2^64, ellcard(E) == N,
           if (N == other, ellissupersingular(E),
               if (isprimepower(q) == 1, has_order(E, q, N),
                   kills(E, N, other) * kills(ellinit(elltwist(E)), other, N) >= 2))), "the order");
}

judge_ring(E, q, N, D, h) =
{
  need(qfbclassno(D) == h, "the class number");
  if (gcd(q + 1 - N, q) > 1, return);
  need(issquare(((q + 1 - N)^2 - 4 * q) / D), "the norm equation");
  if (h <= 128, need(subst(class_polynomial(D), 'x, E.j) == 0, "the ring"));
}

known_polynomials = Map();
class_polynomial(D) =
{
  if (!mapisdefined(known_polynomials, D), mapput(known_polynomials, D, polclass(D)));
  mapget(known_polynomials, D);
}

judge_factors(n, primes, exponents, rest) =
{
  need(factorback(primes, exponents) * rest == n, "the product of the factors");
  need(vecprod(apply(ispseudoprime, primes)) && !ispseudoprime(rest), "which factors are prime");
}

judge_group(E, q, N, G, n, k, bound) =
{
  need(ellisoncurve(E, G) && ellmul(E, G, n) == [0], "the generator");
  \\ It must hold of each prime of n.
  my(power = Mod(q, n), first = 1);
  while (first <= bound && gcd(lift(power - 1), n) == 1, power *= q; first++);
  need(if (first > bound, k == 0, k == first && (power - 1)^exponent(2 * n) == 0), "the embedding degree");
}

\\ The documented rule, for a prime field.
judge_rule(E, q, N, G, n) =
{
  my(P = [0], x = -1, y);
  while (P == [0],
    x++;
    if (issquare(x^3 + E.a4 * x + E.a6, &y),
      P = ellmul(E, [x, min(lift(y), lift(-y))] * Mod(1, q), N / n^valuation(N, n))));
  while (ellmul(E, P, n) != [0], P = ellmul(E, P, n));
  need(P == G, "the rule for the generator");
}

\\ f = 0 is the model. PARI finds its Jacobian, and P must lie on it.
judge_model(E, q, N, f, P) =
{
  my(J = ellinit(ellfromeqn(f), E.a4));
  need(J.j == E.j && substvec(f, ['x, 'y], P) == 0, "the model");
  judge_order(J, q, N);
}

\\ Whether the forms g have the orders c and are independent. It is enough that their powers of each
\\ prime order are.
is_basis(g, c) =
{
  foreach (factor(vecprod(c))[, 1], p,
    my(span = [qfbpow(g[1], 0)]);
    for (i = 1, #g,
      if (qfbpow(g[i], c[i]) != span[1], return (0));
      if (c[i] % p, next);
      my(f = qfbpow(g[i], c[i] / p));
      if (setsearch(Set(span), f), return (0));
      if (i < #g && c[i + 1] % p == 0,
        span = concat([[s * qfbpow(f, k) | s <- span] | k <- [0..p - 1]]))));
  #g == #c;
}

\\ Whether a search by brute force finds a curve with CM by D and the cofactor h.
has_small_curve(D, h) =
{
  for (v = 1, 40, for (t = -200, 200,
    my(q = (t^2 - v^2 * D) / 4, r = (q + 1 - t) / h);
    if (type(q) == "t_INT" && type(r) == "t_INT" && r > 5 && isprime(q) && isprime(r), return (1))));
  0;
}

\\ A solution t > 0 of the norm equation that is prime to q, or 0.
ordinary_trace(D, q) =
{
  foreach (qfbsolve(Qfb(1, D % 2, (D % 2 - D) / 4), q, 1), u,
    my(t = abs(2 * u[1] + D % 2 * u[2]));
    if (gcd(t, q) == 1, return (t)));
  0;
}

\\ Whether some prime of that many bits has an ordinary curve with CM by D and the cofactor h.
has_field(D, bits, h) =
{
  forprime (q = max(5, 2^(bits - 1)), 2^bits, for (t = -sqrtint(4 * q), sqrtint(4 * q),
    my(square = (t^2 - 4 * q) / D, r = (q + 1 - t) / h);
    if (t != 0 && t != 1 && type(square) == "t_INT" && issquare(square) && type(r) == "t_INT" && isprime(r),
        return (1))));
  0;
}

\\ Whether a curve over F_q has the trace t, among random twists of those with j in F_p.
has_trace(q, t) =
{
  my(z = ffgen(q));
  for (j = 0, z.p - 1, for (i = 1, 60,
    my(c = random(z), E = ellinit(ellfromj(j * z^0)));
    if (c == 0, next);
    E = ellinit(if (E.j == 0, [0, c], E.j == 1728, [c, 0], [E.a4 * c^2, E.a6 * c^3]));
    if (ellcard(E) == q + 1 - t, return (1))));
  0;
}
