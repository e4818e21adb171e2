"""How far pare is from the fewest segments, what a large report takes, and what the svgo plugin costs."""
import brotli

from bench_fonts import find
from bench_simplify import ROUNDS, icon_sets, outline_sets
from harness import HERE, Bench, ms, output_of, row, table

SAMPLED_EVERY = 20


def limit(bench: Bench) -> None:
    table(f"Segments in every {SAMPLED_EVERY}th glyph, at tolerance 1", "Set", "`best`", "Exhaustive search", "Gap")
    for path in outline_sets(bench):
        best, fewest = map(int, output_of(bench.build / "bench-limit", path, 1, SAMPLED_EVERY).split())
        row(path.stem, best, fewest, f"{100 * (best / fewest - 1):.1f} %")


def memory(bench: Bench) -> None:
    table("A large report, whole process", "Job", "Time", "Memory")
    page = bench.scratch / "report.html"
    run = bench.pare("simplify", find("ipam.ttf"), "--hints=drop", "--dry-run", "--report", page, runs=1)
    row(f"A report on the {run.total('shapes'):,} glyphs of ipam.ttf ({page.stat().st_size / 1e6:.0f} MB)",
        ms(run.seconds), f"{run.megabytes:.0f} MB")


def plugin(bench: Bench) -> None:
    module = (HERE.parents[1] / "bindings/js/pare.wasm").read_bytes()
    table(f"svgo's preset in Node. The module has {len(brotli.compress(module)):,} bytes under brotli",
          "Set", "Alone", "With the plugin", "Added")
    for folder in icon_sets(bench):
        rounds = [[float(output_of("node", HERE / "plugin.js", folder, extra)) for extra in ("", "pare")]
                  for _ in range(ROUNDS)]
        alone, both = (min(times) for times in zip(*rounds))
        row(folder.name, ms(alone), ms(both), f"{100 * (both / alone - 1):.0f} %")
