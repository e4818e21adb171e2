import json
import math
from pathlib import Path

import numpy as np
import pytest

HALF = math.sqrt(0.5)
CIRCLE = {"degree": 2, "knotvector": [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], "name": "ring", "delta": 0.01,
          "control_points": {"points": [[9, 0], [9, 9], [0, 9], [-9, 9], [-9, 0], [-9, -9], [0, -9], [9, -9], [9, 0]],
                             "weights": [1, HALF] * 4 + [1]}}


def write(path, shapes):
    kind = "curve" if "degree" in shapes[0] else "surface"
    Path(path).write_text(json.dumps({"shape": {"type": kind, "count": len(shapes), "data": shapes}}, indent=4))


def read(path):
    return json.loads(Path(path).read_text())["shape"]["data"]


def basis(degree, knots, shares):
    knots = np.array(knots, float)
    start, end = knots[degree], knots[-degree - 1]
    t = np.minimum(start + np.array(shares) * (end - start), np.nextafter(end, start))[:, None]
    values = 1.0 * ((knots[:-1] <= t) & (t < knots[1:]))
    for level in range(1, degree + 1):
        widths = knots[level:] - knots[:-level]
        rising = (t - knots[:-level]) / np.where(widths > 0, widths, 1)
        values = rising[:, :-1] * values[:, :-1] + (1 - rising[:, 1:]) * values[:, 1:]
    return values


def evaluate(shape, shares):
    points = np.array(shape["control_points"]["points"], float)
    weights = np.array(shape["control_points"].get("weights", [1] * len(points)), float)[:, None]
    assert weights.min() > 0
    lifted = np.hstack([points * weights, weights])
    if "degree" in shape:
        lifted = basis(shape["degree"], shape["knotvector"], shares) @ lifted
    else:
        u, v = (basis(shape[f"degree_{k}"], shape[f"knotvector_{k}"], shares) for k in "uv")
        lifted = np.einsum("ai,bj,ijk->abk", u, v, lifted.reshape(shape["size_u"], shape["size_v"], -1), optimize=True)
    return lifted[..., :-1] / lifted[..., -1:]


def random_axis(random, least_degree, most_degree):
    degree = int(random.integers(least_degree, most_degree + 1))
    count = degree + int(random.integers(1, 6))
    knots = np.cumsum(random.choice([0.05, 0.5, 1], count + degree + 1))
    if count > degree + 2 and random.random() < 0.3:
        knots[degree + 2] = knots[degree + 1]
    return degree, count, (np.clip(knots, knots[degree], knots[count]) if random.random() < 0.5 else knots).tolist()


def random_shape(random, is_surface):
    if is_surface:
        axes = {k: random_axis(random, 3, 4) for k in "uv"}
        shape = {f"{field}_{k}": axes[k][i] for k in "uv" for i, field in enumerate(["degree", "size", "knotvector"])}
        count = shape["size_u"] * shape["size_v"]
    else:
        degree, count, knots = random_axis(random, 4, 9)
        shape = {"degree": degree, "knotvector": knots}
    shape["control_points"] = {"points": random.uniform(-50, 50, (count, random.integers(2, 4))).tolist()}
    if random.random() < 0.7:
        shape["control_points"]["weights"] = random.choice([0.2, 1, 4], count).tolist()
    return shape


@pytest.mark.parametrize("seed", range(48))
def test_the_bound_holds_and_is_tight(pare, seed):
    random = np.random.default_rng(seed)
    is_surface, ends = seed % 3 == 0, random.choice(["free", "0", "1", "2"][:2 if seed % 3 == 0 else 4])
    before = random_shape(random, is_surface)
    write("in.json", [before])
    tolerance = (1 if is_surface else 0.01) * (seed % 2)
    [report] = pare.json("reduce", "in.json", "-o", "out.json", "--degree", "2,3" if is_surface else 2 + seed % 4 // 2,
                         "--ends", ends, "--method", random.choice(["minimax", "weighted", "least-squares"]),
                         *(["-t", tolerance] if tolerance else []))
    [after] = read("out.json")
    shares = np.linspace(0, 1, 200 if is_surface else 2000)
    errors = np.linalg.norm(evaluate(before, shares) - evaluate(after, shares), axis=-1)
    assert errors.max() <= report["error_bound"] <= min(tolerance or math.inf, 1.05 * report["largest_error"] + 1e-9)
    if ends != "free":
        assert max(errors.flat[0], errors.flat[-1]) < 1e-8
    if ends in "12":
        near, nearer = (np.linalg.norm(evaluate(before, [s, 1 - s]) - evaluate(after, [s, 1 - s]), axis=-1)
                        for s in (2e-5, 1e-5))
        assert (nearer <= near / 1.6 / 2 ** int(ends) + 1e-11).all()


def as_geomdl_evaluates(shape, u, v):
    """It scales the knots to run from 0 to 1."""
    shares, scaled = {}, dict(shape)
    for k, at in zip("uv", (u, v)):
        knots, degree = np.array(shape[f"knotvector_{k}"]), shape[f"degree_{k}"]
        knots = scaled[f"knotvector_{k}"] = (knots - knots[0]) / (knots[-1] - knots[0])
        assert (np.diff(knots) >= 0).all()
        shares[k] = (at - knots[degree]) / (knots[-degree - 1] - knots[degree])
    return evaluate(scaled, list(shares.values()))[0, 1]


WAVE = {"degree_u": 5, "degree_v": 4, "size_u": 10, "size_v": 8, "knotvector_u": list(range(16)),
        "knotvector_v": [2, 2, 2, 2, 2, 3, 4, 5, 6, 7, 8, 9, 11],
        "control_points": {"points": [[100 * i, 100 * j, 30 * math.sin(i + j * j)]
                                      for i in range(10) for j in range(8)]}}
# From geomdl 5.3: import_json(), then evaluate_single().
WAVE_POINTS = {(0.36, 0.05): [240.0, 132.84281, -1.90681],
               (0.64, 0.42): [660.0, 528.0, -6.97552]}


@pytest.mark.parametrize("options", [[], ["--points", "4,4"], ["--points", "30,5"], ["--degree", "5,2"]])
def test_a_parameter_keeps_its_point_in_geomdl(pare, options):
    write("in.json", [WAVE])
    pare("reduce", "in.json", "-o", "out.json", "--degree", 3, "-t", 0.05, *options)
    for (u, v), point in WAVE_POINTS.items():
        assert np.linalg.norm(as_geomdl_evaluates(WAVE, u, v) - point) < 1e-4
        assert np.linalg.norm(as_geomdl_evaluates(read("out.json")[0], u, v) - point) <= 0.05


def test_other_fields_and_shapes_stay(pare):
    line = {"degree": 1, "knotvector": [0, 0, 1, 1], "control_points": {"points": [[0, 0, 0], [1, 2, 3]]}}
    write("in.json", [CIRCLE, line])
    [report] = pare.json("reduce", "in.json", "-o", "out.json", "--degree", 1, "-t", "1%")
    ring, same = read("out.json")
    assert (ring["degree"], ring["name"], ring["delta"], same) == (1, "ring", 0.01, line)
    assert ring["control_points"]["points"][0] == ring["control_points"]["points"][-1] == [9, 0]
    assert report["tolerance"] == pytest.approx(0.18) and report["skipped"][0]["shape"] == "curve-1"


def test_a_flattened_circle_stays_within_the_tolerance(pare):
    write("in.json", [CIRCLE])
    [report] = pare.json("flatten", "in.json", "-o", "out.json", "-t", 0.01)
    [ring] = read("out.json")
    radii = np.linalg.norm(evaluate(ring, np.linspace(0, 1, 5000)), axis=-1)
    assert ring["degree"] == 1 and abs(radii - 9).max() <= report["error_bound"] <= 0.01


@pytest.mark.parametrize("command", [["simplify"], ["reduce", "--degree", 1]])
def test_a_planar_curve_goes_out_as_svg(pare, command):
    write("in.json", [CIRCLE])
    [report] = pare.json(*command, "in.json", "-o", "out.svg", "-t", 0.05)
    assert 0 < report["error_bound"] <= 0.05 and "<path" in Path("out.svg").read_text()


def test_a_walk_leaves_other_json_alone(pare):
    Path("in").mkdir()
    write("in/ring.json", [CIRCLE])
    Path("in/package.json").write_text('{"name": "shape"}')
    assert [report["input"] for report in pare.json("simplify", "in", "--dry-run")] == ["in/ring.json"]


@pytest.mark.parametrize("change, named", [
    ({"knotvector": [0, 0, 0, 1, 1, 2, 1, 3, 3, 4, 4, 4]}, "knotvector[6]"),
    ({"knotvector": [0, 0, 0, 1, 1, 1]}, "knotvector must list 12"),
    ({"degree": 2.5}, "degree"),
    ({"control_points": {"points": [[0, 0], [1, 2, 3]]}}, "points[1]"),
    *(({"control_points": {**CIRCLE["control_points"], "weights": [1] * 8 + [bad]}}, "weights")
      for bad in (-1, 0, math.nan, math.inf, "1")),
])
def test_a_message_names_the_field(pare, change, named):
    write("in.json", [{**CIRCLE, **change}])
    assert named in pare("reduce", "in.json", "-o", "out.json", "--degree", 1, status=3).stderr
    assert not Path("out.json").exists()


def test_too_many_points_are_refused(pare):
    write("in.json", [CIRCLE])
    assert "needs more than" in pare("reduce", "in.json", "--dry-run", "--degree", 1, "-t", 1e-11, status=3).stderr


@pytest.mark.parametrize("options", ["", "--degree 0", "--degree 2,", "--degree 1.5,2", "--degree 1 --ends 3"])
def test_wrong_usage(pare, options):
    assert "pare reduce --help" in pare("reduce", "in.json", "--dry-run", *options.split(), status=2).stderr


def test_a_byte_order_mark_is_passed_over_and_utf16_is_named(pare):
    write("plain.json", [CIRCLE])
    for encoding in ("utf-8-sig", "utf-16"):
        Path(f"{encoding}.json").write_text(Path("plain.json").read_text(), encoding)
    job = ("--degree", 1, "-o", "-")
    assert pare("reduce", "utf-8-sig.json", *job).stdout == pare("reduce", "plain.json", *job).stdout
    assert "UTF-16" in pare("reduce", "utf-16.json", *job, status=3).stderr
