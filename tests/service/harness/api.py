"""The Python modules for proto/, generated on import."""

import importlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]

with tempfile.TemporaryDirectory() as _folder:
    subprocess.run(
        ["protoc", "-I.", f"--python_out={_folder}", f"--grpc_out={_folder}",
         f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}",
         "cmcrt/v1/plan.proto", "cmcrt/v1/jobs.proto", "cmcrt/v1/work.proto"],
        cwd=ROOT / "proto", check=True)
    sys.path.insert(0, _folder)
    plan_pb, jobs_pb, jobs_rpc, work_pb, work_rpc = (
        importlib.import_module(f"cmcrt.v1.{name}")
        for name in ["plan_pb2", "jobs_pb2", "jobs_pb2_grpc", "work_pb2", "work_pb2_grpc"])
    sys.path.remove(_folder)

Job = jobs_pb.Job
