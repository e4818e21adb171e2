"""Runs pare beside its peers, and prints the tables of docs/performance.md."""
import argparse
import platform
import re
import tempfile
from pathlib import Path

import bench_flatten
import bench_fonts
import bench_growth
import bench_limits
import bench_print
import bench_reduce
import bench_simplify
from harness import Bench

SECTIONS = {"outlines": bench_simplify.outlines, "icons": bench_simplify.icons, "scaling": bench_simplify.scaling,
            "threads": bench_simplify.threads, "fonts": bench_fonts.fonts, "print": bench_print.jobs,
            "flatten": bench_flatten.flatten, "reduce": bench_reduce.reduce, "limit": bench_limits.limit,
            "memory": bench_limits.memory, "plugin": bench_limits.plugin, "growth": bench_growth.growth}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--corpus", type=Path)
    arguments = parser.parse_args()
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(processor[1] if processor else platform.machine())
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.sections or SECTIONS:
            SECTIONS[name](Bench(arguments.build.resolve(), arguments.corpus, Path(scratch)))


if __name__ == "__main__":
    main()
