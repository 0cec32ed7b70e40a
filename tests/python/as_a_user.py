"""What must hold of the package wherever it is installed. It needs no other package.

Run as a program, by the Python under test. Its argument is the address of a coordinator.
"""

import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import cmcrt

HELIOS = 57896044618658097711785492504343953926549254372227246365156541811699034343327
ENDLESS = {"D": -15620419612579, "q": (2**127 + 144)**2 + 15620419612579}


def the_example(server):
    E = cmcrt.curve(D=-7857907, q=2**255 - 19, a=-3)
    assert {type(n) for n in (E.a, E.b, E.j, E.order, *E.generator)} == {int}
    x, y = E.generator
    assert (E.a, E.order, (x**3 - 3 * x + E.b - y * y) % E.q) == (E.q - 3, HELIOS, 0)
    H = cmcrt.class_polynomial(-971, mod=1029167)
    small = cmcrt.curve(D=-971, q=1029167, server=server)
    assert small == cmcrt.curve(D=-971, q=1029167)
    assert len(H) == 16 and sum(c * small.j**i for i, c in enumerate(H)) % small.q == 0


def interrupted(**request):
    """Ctrl-C, sent by a thread that could not run if the call held the interpreter's lock."""
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    began = time.monotonic()
    try:
        cmcrt.curve(**request)
    except KeyboardInterrupt:
        assert time.monotonic() - began < 10  # Each request takes minutes.
    else:
        raise AssertionError("the call was not interrupted")


def ctrl_c_leaves_no_work_behind():
    threads = len(os.listdir("/proc/self/task"))
    interrupted(**ENDLESS)
    deadline = time.monotonic() + 60
    while len(os.listdir("/proc/self/task")) > threads:
        assert time.monotonic() < deadline
        time.sleep(0.01)


def two_calls_overlap():
    both_running = threading.Barrier(2, timeout=60)

    def build(D):
        waits = iter([both_running.wait])
        return cmcrt.curve(D, bits=256, threads=1, backend="portable",
                           progress=lambda now: next(waits, int)())

    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(build, [-116799691, -31750123]))
    assert found == [cmcrt.curve(D, bits=256) for D in (-116799691, -31750123)]


def long_numbers():
    H = cmcrt.class_polynomial(-2910539)
    assert abs(H[0]) > 10**4300 and cmcrt.identify(H).D == -2910539
    assert max(map(len, repr(H).split())) > 4300
    modulus = 10**4400 + 1
    assert cmcrt.class_polynomial(-2910539, modulus) == [c % modulus for c in H]


if __name__ == "__main__":
    ctrl_c_leaves_no_work_behind()
    the_example(sys.argv[1])
    two_calls_overlap()
    long_numbers()
    interrupted(D=-3, q=2**44497 - 1)  # Inside GMP, where it still is when Python exits.
    print("all is well with", cmcrt.__file__)
