# Run by sage_test.py, which sets SERVER. The numbers here are Sage's own.
import os

import cmcrt

for request in [dict(D=-7857907, q=2^255 - 19, a=-3), dict(D=-379, q=97^3), dict(order=2^61 - 1),
                dict(D=-971, q=1029167, server=SERVER), dict(order=10^20, factors=factor(10^20))]:
    found = cmcrt.curve(**request)
    E, G = found.sage(), found.sage_generator()
    assert E == EllipticCurve(E.a_invariants()) and E.base_field().order() == found.q
    # PARI counts the points, so the order that E was told plays no part.
    assert E.__pari__().ellcard() == E.order() == found.order
    assert G != 0 and found.subgroup_order * G == 0

H = hilbert_class_polynomial(-971)
assert ZZ['x'](cmcrt.class_polynomial(-971)) == H
assert cmcrt.identify(H).D == cmcrt.identify(H.change_ring(QQ)).D == -971
assert not cmcrt.identify(H / 2)
assert cmcrt.verify(q=23, a=GF(23)(5), b=15, order=16)

# Sage has its own handler and its own allocator for GMP. Ctrl-C must work in cmcrt, and afterwards.
for endless in [lambda: cmcrt.curve(-15620419594011, 2^255 - 19), lambda: factor(2^1277 - 1)]:
    child = os.spawnlp(os.P_NOWAIT, 'sh', 'sh', '-c', f'sleep 3; kill -INT {os.getpid()}')
    try:
        endless()
        raise AssertionError('it ended by itself')
    except KeyboardInterrupt:
        os.waitpid(child, 0)
