"""The build back end (PEP 517) of the Python package: it runs CMake, and packs what that leaves.

It needs no other Python package, so pip can use it without a network or build isolation. The
package loads its libraries through ctypes, so one wheel suits every Python on its platform.
"""

import base64
import hashlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
Settings = dict[str, str] | None


def version() -> str:
    project = (ROOT / "CMakeLists.txt").read_text()
    return str(re.findall(r"project\(cmcrt VERSION (\S+)", project)[0])


def metadata() -> bytes:
    return (f"Metadata-Version: 2.1\nName: cmcrt\nVersion: {version()}\n"
            "Summary: Elliptic curves by the CM method\nLicense: MIT\nRequires-Python: >=3.10\n"
            "Description-Content-Type: text/markdown\n\n"
            ).encode() + (ROOT / "README.md").read_bytes()


def configure(folder: Path, service: bool) -> bool:
    generator = ["-G", "Ninja"] if shutil.which("ninja") else []
    return subprocess.run(["cmake", "-S", str(ROOT), "-B", str(folder), *generator,
                           "-DCMCRT_COMMAND=OFF", f"-DCMCRT_SERVICE={service}"]).returncode == 0


def compile_package(folder: Path, service: str) -> Path:
    """`service` is "on", "off", or "auto" to do without it where gRPC or SQLite is missing."""
    if service not in ("on", "off", "auto"):
        sys.exit(f"the setting service must be on, off or auto, not {service!r}")
    choices = {"on": [True], "off": [False], "auto": [True, False]}[service]
    if not shutil.which("cmake") or not any(configure(folder, choice) for choice in choices):
        sys.exit("cmcrt needs CMake, a C++20 compiler and some libraries; on Debian, "
                 "`./run --version` in its checkout installs them (see scripts/packages.txt)")
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count() or 1))
    subprocess.run(["cmake", "--build", str(folder), "--target", "python_package", "-j", jobs],
                   check=True)
    return folder / "site"


def build_wheel(wheel_directory: str, config_settings: Settings = None,
                metadata_directory: str | None = None) -> str:
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    name = f"cmcrt-{version()}"
    with tempfile.TemporaryDirectory() as folder:
        site = compile_package(Path(folder), (config_settings or {}).get("service", "auto"))
        files = {path.relative_to(site).as_posix(): path.read_bytes()
                 for path in sorted(site.rglob("*")) if path.is_file()}
    files[f"{name}.dist-info/METADATA"] = metadata()
    files[f"{name}.dist-info/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{name}.dist-info/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: cmcrt\nRoot-Is-Purelib: false\nTag: {tag}\n").encode()
    record = ""
    with zipfile.ZipFile(Path(wheel_directory) / f"{name}-{tag}.whl", "w",
                         zipfile.ZIP_DEFLATED) as wheel:
        for path, data in files.items():
            wheel.writestr(path, data)
            digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
            record += f"{path},sha256={digest},{len(data)}\n"
        wheel.writestr(f"{name}.dist-info/RECORD", f"{record}{name}.dist-info/RECORD,,\n")
    return f"{name}-{tag}.whl"


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    """Of the files that git knows."""
    name = f"cmcrt-{version()}"
    paths = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True).split("\0")
    with (tarfile.open(Path(sdist_directory) / f"{name}.tar.gz", "w:gz") as archive,
          tempfile.NamedTemporaryFile() as information):
        for path in filter(None, paths):
            archive.add(ROOT / path, f"{name}/{path}")
        information.write(metadata())
        information.flush()
        archive.add(information.name, f"{name}/PKG-INFO")
    return f"{name}.tar.gz"
