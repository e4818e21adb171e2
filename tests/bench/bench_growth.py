"""How the time grows with ten times the input, on the kinds of path that are hardest to keep linear."""
import cmath
import math
import random
from collections.abc import Callable, Iterable

from bench_simplify import ROUNDS, svg
from harness import Bench, ms, row, table

STROKE = 'fill="none" stroke="#000" stroke-width="2"'


def polyline(points: Iterable[complex]) -> str:
    return "M" + " ".join(f"{p.real:.4f} {p.imag:.4f}" for p in points)


def noisy_plot(count: int) -> str:
    """Five waves, with noise of half the tolerance."""
    noise = random.Random(count)
    data = polyline(complex(1000 * i / count, 500 + 200 * math.sin(30 * i / count) + noise.gauss(0, .05))
                    for i in range(count))
    return f'<path {STROKE} stroke-linejoin="round" d="{data}"/>'


def circle(radius: float, count: int) -> str:
    return polyline(500 + 500j + cmath.rect(radius, 2 * math.pi * i / count) for i in range(count)) + "z"


def rings(radii: Iterable[float]) -> str:
    return f'<path fill-rule="evenodd" d="{"".join(circle(radius, 200) for radius in radii)}"/>'


def rings_in_one_band(count: int) -> str:
    """Of 2,000, each lies under two tolerances from the next. Only then do their gaps need checks and retries."""
    return rings(100 + 360 * 200 * i / count for i in range(count // 200))


def rings_at_one_spacing(count: int) -> str:
    return rings(280 + 0.18 * (i - count / 400) for i in range(count // 200))


def dense_stroke(count: int) -> str:
    return f'<path {STROKE} d="{circle(400, count)}"/>'


def growth(bench: Bench) -> None:
    table("Ten times the input, at tolerance 0.1 on one thread",
          "Input", "Method", "Points", "Time", "With ten times as many", "Ratio")
    jobs: list[tuple[Callable[[int], str], int, str]] = [
        *((noisy_plot, 10_000, method) for method in ("best", "fast", "near", "curvature", "exact")),
        (rings_at_one_spacing, 40_000, "best"), (rings_in_one_band, 40_000, "best"), (dense_stroke, 100_000, "best")]
    for draw, count, method in jobs:
        paths = [bench.scratch / name for name in ("few.svg", "many.svg")]
        for path, points in zip(paths, (count, 10 * count)):
            path.write_text(svg(draw(points), 1000))
        rounds = [[bench.pare("simplify", path, "-t", 0.1, "--method", method, "-j1", "--dry-run", runs=1).seconds
                   for path in paths] for _ in range(ROUNDS)]
        few, many = (min(times) for times in zip(*rounds))
        row(draw.__name__.replace("_", " "), f"`{method}`", count, ms(few), ms(many), f"{many / few:.1f}")
