#!/usr/bin/python3
"""Submits a curve job to a coordinator, watches it, and prints the curve as JSON.

It needs the modules that protoc generates from proto/; docs/api.md has the commands.
"""

import argparse
import os
import sys
import time
import uuid
from pathlib import Path
from typing import Any

import grpc  # type: ignore
from cmcrt.v1 import jobs_pb2, jobs_pb2_grpc  # type: ignore
from google.protobuf import json_format  # type: ignore


def watch(jobs: Any, job: Any, metadata: list[tuple[str, str]]) -> Any:
    """Follows the job to its end. It outlives a broken stream, so this just watches again."""
    while not job.done:
        try:
            for job in jobs.WatchJob(jobs_pb2.WatchJobRequest(id=job.id), metadata=metadata):
                print(jobs_pb2.Job.State.Name(job.state), f"stage {job.progress.stage}:",
                      f"{job.progress.primes_done}/{job.progress.primes_total}", file=sys.stderr)
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.UNAVAILABLE:
                raise
            time.sleep(1)
    return job


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--server", required=True, metavar="HOST:PORT")
    parser.add_argument("--tls-ca", type=Path, help="use TLS, and send $CMCRT_TOKEN if it is set")
    parser.add_argument("-D", required=True)
    parser.add_argument("-q", required=True)
    arguments = parser.parse_args()

    options = [("grpc.enable_http_proxy", 0)]
    metadata = []
    if arguments.tls_ca:
        trust = grpc.ssl_channel_credentials(arguments.tls_ca.read_bytes())
        channel = grpc.secure_channel(arguments.server, trust, options)
        if token := os.environ.get("CMCRT_TOKEN"):
            metadata.append(("authorization", f"Bearer {token}"))
    else:
        channel = grpc.insecure_channel(arguments.server, options)
    jobs = jobs_pb2_grpc.JobsStub(channel)

    spec = jobs_pb2.JobSpec(curve=jobs_pb2.CurveSpec(discriminant=arguments.D, q=arguments.q))
    request = jobs_pb2.SubmitJobRequest(spec=spec, request_id=str(uuid.uuid4()))
    try:
        job = watch(jobs, jobs.SubmitJob(request, metadata=metadata), metadata)
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")
    if job.state != jobs_pb2.Job.SUCCEEDED:
        sys.exit(f"job {job.id} gave no curve: {job.failure.message or 'it was cancelled'}")
    print(json_format.MessageToJson(job.curve, preserving_proto_field_name=True))


if __name__ == "__main__":
    main()
