"""Has CMake build the package of tools/python, for pip and for `./dev wheel`.

BITFOLD_BUILD_DIR names a build that is configured already, so that nothing is compiled twice.
"""

import os
import re
import sys
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BuildWithCMake(build_ext):
    def run(self) -> None:
        build = os.environ.get("BITFOLD_BUILD_DIR") or self.configure()
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        self.spawn(["cmake", "--build", build, "--target", "python", "--parallel", jobs])
        self.spawn(["cmake", "--install", build, "--component", "python", "--strip",
                    "--prefix", self.build_lib])
        if not Path(self.get_ext_fullpath("bitfold._native")).exists():
            sys.exit(f"{build} was not built for this version of Python")

    def configure(self) -> str:
        build = str(ROOT / "build/wheel")
        os.environ["CCACHE_BASEDIR"] = str(ROOT)  # As the preset has it, so the cache is shared.
        self.spawn(["cmake", "--preset", "release", "-S", str(ROOT), "-B", build,
                    "-DBITFOLD_BUILD_TESTS=OFF", f"-DPython3_EXECUTABLE={sys.executable}"])
        return build


version = re.findall(r"project\(bitfold VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]

# What an earlier build left in setuptools' own folder would get into the wheel.
with tempfile.TemporaryDirectory() as scratch:
    setup(version=version, packages=[], ext_modules=[Extension("bitfold._native", [])],
          cmdclass={"build_ext": BuildWithCMake},
          options={"build": {"build_base": scratch}, "egg_info": {"egg_base": scratch}})
