"""Scripted ends of the Work service."""

import ctypes
import itertools
import queue
import random
import time
from concurrent.futures import ThreadPoolExecutor

import grpc

from .api import work_pb, work_rpc
from .processes import PATIENCE, until

CHUNK_BYTES = 1 << 20
Residues = work_pb.ReportPart.Residues
RANDOM = random.Random(1)


def alter_one(prime):
    prime.values[0] = (prime.values[0] + 1) % prime.p


def alter_all(prime):
    prime.values[:] = [RANDOM.randrange(prime.p) for _ in prime.values]


def add_one_to_all(prime):
    """The same small error at every prime, which the spare bits cannot see."""
    prime.values[:] = [(value + 1) % prime.p for value in prime.values]


def plan_id(data):
    xxh3 = ctypes.CDLL("libxxhash.so.0").XXH3_64bits
    xxh3.restype, xxh3.argtypes = ctypes.c_uint64, [ctypes.c_char_p, ctypes.c_size_t]
    return xxh3(data, len(data))


class Solver(work_rpc.WorkServicer):
    """A mock coordinator with one real worker, which it sets to any batch a test likes."""

    def __init__(self, cluster):
        self._plans = {}
        self._batches, self._reports = queue.Queue(), queue.Queue()
        self._leases = itertools.count(1)
        self.server = grpc.server(ThreadPoolExecutor(8))
        work_rpc.add_WorkServicer_to_server(self, self.server)
        address = f"127.0.0.1:{self.server.add_insecure_port('127.0.0.1:0')}"
        self.server.start()
        self.worker = cluster.start("worker", "--server", address, "--threads", 1)

    def parts(self, plan, batch):
        """The worker's report, as it was sent."""
        self._plans[batch.plan_id] = plan
        own = work_pb.Batch()
        own.CopyFrom(batch)
        own.lease = next(self._leases)
        self._batches.put(own)
        return self._reports.get(timeout=PATIENCE)

    def attempt(self, plan, primes, claimed_id=None):
        """Its failure, and its residues with their pieces joined."""
        parts = self.parts(plan, work_pb.Batch(plan_id=claimed_id or plan_id(plan), primes=primes))
        pieces = (piece for part in parts for piece in part.primes)
        joined = []
        for _, run in itertools.groupby(pieces, lambda piece: piece.p):
            joined.append(Residues())
            for piece in run:
                joined[-1].MergeFrom(piece)
        return parts[0].failure, joined

    def solve(self, plan, primes):
        failure, residues = self.attempt(plan, primes)
        assert not failure
        return residues

    def Join(self, request, context):
        ended = queue.Queue()
        context.add_callback(lambda: ended.put(None))
        yield work_pb.Notice(session=1)
        ended.get()

    def Lease(self, request, context):
        try:
            return work_pb.LeaseResponse(batches=[self._batches.get(timeout=0.2)])
        except queue.Empty:
            return work_pb.LeaseResponse()

    def GetPlan(self, request, context):
        plan = self._plans[request.plan_id]
        for offset in range(0, len(plan), CHUNK_BYTES):
            yield work_pb.PlanChunk(data=plan[offset:offset + CHUNK_BYTES])

    def Report(self, parts, context):
        self._reports.put(list(parts))
        return work_pb.ReportResponse(accepted=True)


class Puppet:
    """A worker that does as a test says, with true residues from a Solver."""

    def __init__(self, coordinator, solver=None, name="puppet", threads=1, lanes=8, protocol=3,
                 scans=False, **facts):
        self.coordinator, self.solver = coordinator, solver
        self.stub = work_rpc.WorkStub(coordinator.channel)
        self.notices = self.stub.Join(work_pb.JoinRequest(
            protocol=protocol, version="9.9", name=name, threads=threads, lanes=lanes,
            scans=scans, **facts))
        self.session = next(self.notices).session
        self._plans = {}

    def ask(self):
        return self.stub.Lease.future(
            work_pb.LeaseRequest(session=self.session, batches=1), timeout=PATIENCE)

    def lease(self):
        for _ in range(PATIENCE // 20 + 1):
            if batches := self.ask().result().batches:
                return batches[0]
        raise AssertionError("no work came")

    def plan(self, batch):
        if batch.plan_id not in self._plans:
            chunks = self.stub.GetPlan(work_pb.GetPlanRequest(plan_id=batch.plan_id))
            self._plans[batch.plan_id] = b"".join(chunk.data for chunk in chunks)
        return self._plans[batch.plan_id]

    def solve(self, batch):
        return self.solver.solve(self.plan(batch), batch.primes)

    def report(self, batch, residues=(), **header):
        """Whether the coordinator accepted it."""
        parts = [work_pb.ReportPart(session=self.session, lease=batch.lease, **header)]
        size = 0
        for prime in residues:
            if size > CHUNK_BYTES:
                parts.append(work_pb.ReportPart())
                size = 0
            parts[-1].primes.append(prime)
            size += 8 * len(prime.values)
        return self.stub.Report(iter(parts), timeout=PATIENCE).accepted

    def work(self, primes, alter=None):
        """Reports batches until at least that many primes are done, and returns how many."""
        done = 0
        while done < primes:
            batch = self.lease()
            residues = self.solve(batch)
            for prime in residues if alter else []:
                alter(prime)
            assert self.report(batch, residues)
            done += len(residues)
        return done

    def serve(self, job, alter=None):
        """Does every batch that it gets, until the job has ended."""
        deadline = time.monotonic() + PATIENCE
        while True:
            assert time.monotonic() < deadline
            asked = self.ask()
            until(lambda: asked.done() or self.coordinator.get(job).done)
            if not asked.done():
                return
            for batch in asked.result().batches:
                residues = self.solve(batch)
                for prime in residues if alter else []:
                    alter(prime)
                self.report(batch, residues)

    def leave(self):
        self.stub.Leave(work_pb.LeaveRequest(session=self.session), timeout=PATIENCE)
