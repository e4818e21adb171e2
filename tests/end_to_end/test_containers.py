"""Collections, WOFF and WOFF2, and damaged files, checked by fontTools and ots-sanitize."""
import io
import random
import struct
import zlib
from pathlib import Path

import brotli
import pytest
from conftest import ROOT
from fontTools.ttLib import TTCollection, TTFont
from fontTools.ttLib.sfnt import WOFFFlavorData
from fontTools.ttLib.tables._g_l_y_f import Glyph
from fontTools.ttLib.woff2 import WOFF2FlavorData, woff2KnownTags
from geometry import CHANCERY
from test_truetype import addressed_points, hinted_font, is_simpler, layout_font
from truetype_fonts import (OVERLAPS, build, component, composite, expect_same_drawing, expect_same_tables,
                            expect_true_checksums, expect_true_metrics, plain_font, points, ring, sanitize, simple)

WRAPPERS = ["woff", "woff2"]
METADATA = b'<?xml version="1.0" encoding="UTF-8"?><metadata version="1.0"><uniqueid id="test"/></metadata>'


def save(font, path):
    font.flavor = next((flavor for flavor in WRAPPERS if path.endswith(flavor)), None)
    font.save(path)


def save_with_metadata(font, flavor):
    font.flavorData = WOFFFlavorData() if flavor == "woff" else WOFF2FlavorData()
    font.flavorData.metaData = METADATA
    save(font, f"in.{flavor}")

    # Older fontTools writes the version and the private data wrongly.
    data = bytearray(Path(f"in.{flavor}").read_bytes())
    data += bytes(-len(data) % 4) + b"private"
    version_field = 20 if flavor == "woff" else 24
    struct.pack_into(">I", data, 8, len(data))
    struct.pack_into(">HH", data, version_field, 3, 14)
    struct.pack_into(">II", data, version_field + 16, len(data) - 7, 7)
    Path(f"in.{flavor}").write_bytes(data)


def save_collection(path, *fonts):
    collection = TTCollection()
    collection.fonts = list(fonts)
    collection.save(path)


def size(path):
    return Path(path).stat().st_size


def convert(pare, source, target):
    return pare("simplify", source, "-o", target, "--select", "^$").stderr


@pytest.mark.parametrize("flavor", WRAPPERS)
def test_a_web_font_comes_back_with_its_metadata(pare, flavor):
    save_with_metadata(plain_font(), flavor)
    message = pare("simplify", f"in.{flavor}", "-o", f"out.{flavor}").stderr
    before, after = TTFont(f"in.{flavor}"), TTFont(f"out.{flavor}")
    assert len(message.splitlines()) == 1
    assert after.flavor == flavor and size(f"out.{flavor}") < size(f"in.{flavor}")
    blocks = after.flavorData
    assert (blocks.metaData, blocks.privData, blocks.majorVersion, blocks.minorVersion) == (METADATA, b"private", 3, 14)
    expect_same_tables(before, after)
    expect_same_drawing(before, after)
    expect_true_metrics(before, after)
    sanitize(f"out.{flavor}")
    assert "metadata" in convert(pare, f"in.{flavor}", "out.ttf")


def test_content_decides_the_container_when_the_name_stays(pare):
    save(plain_font(), "in.woff")
    Path("in.woff").rename("in.otf")
    pare("simplify", "in.otf", "--in-place")
    assert TTFont("in.otf").flavor == "woff" and "glyf" in TTFont("in.otf")


def assorted_font():
    """Steps of every size and direction, long contours, instructions, and a box that is not the points'."""
    sizes = [0, 1, 64, 65, 255, 256, 768, 769, 1279, 1280, 4095, 4096]
    steps = [point for x in sizes for y in sizes for sign in (1, -1) for point in ((0, 0, 1), (x, sign * y, 0))]
    font = build({"a": simple(steps, steps[:252], steps[:253], steps[:506], steps + steps[:186], instructed=True),
                  "b": composite(component("a", (-5, 300), 0.5), component("c"), instructed=True),
                  "c": simple(ring()), "space": Glyph()}, {"Xtra": b"odd"})
    font.save(io.BytesIO())
    font.recalcBBoxes = False
    font["glyf"]["c"].xMax += 5
    return font


@pytest.mark.parametrize("flavor", WRAPPERS)
def test_wrapping_and_unwrapping_lose_nothing(pare, flavor):
    assorted_font().save("in.ttf")
    convert(pare, "in.ttf", f"out.{flavor}")
    convert(pare, f"out.{flavor}", "back.ttf")
    sanitize(f"out.{flavor}")
    expect_true_checksums(Path("back.ttf").read_bytes())
    for path in (f"out.{flavor}", "back.ttf"):
        before, after = TTFont("in.ttf"), TTFont(path)
        expect_same_tables(before, after)
        assert all(after["glyf"][name] == before["glyf"][name] for name in "abc")
    assert flavor == "woff2" or Path("back.ttf").read_bytes() == Path("in.ttf").read_bytes()


@pytest.mark.parametrize("flavor", WRAPPERS)
def test_cff_fonts_are_wrapped_too(pare, flavor):
    convert(pare, CHANCERY, f"out.{flavor}")
    convert(pare, f"out.{flavor}", "back.otf")
    sanitize(f"out.{flavor}")
    expect_same_tables(TTFont(CHANCERY), TTFont(f"out.{flavor}"))
    expect_same_tables(TTFont(CHANCERY), TTFont("back.otf"))


def test_woff2_abbreviates_the_known_tags(pare):
    font = plain_font()
    refused = {"CFF ", "fvar", "gvar"}
    tags = [tag for tag in woff2KnownTags if tag not in font and tag not in refused]
    plain_font(tables={tag: bytes(100) + tag.encode() for tag in tags}).save("in.ttf")
    convert(pare, "in.ttf", "out.woff2")
    after = TTFont("out.woff2")
    assert all(after.reader[tag][100:] == tag.encode() and after.reader.tables[tag].flags < 63 for tag in tags)


def test_woff2_widens_offsets_that_padding_would_overflow(pare):
    font = build({f"g{i}": simple([(1, 1, 1), (1, 2 + i % 99, 1), (2 + i % 71, 1, 1)]) for i in range(5800)})
    font.save("in.ttf")
    convert(pare, "in.ttf", "out.woff2")
    before, after = TTFont("in.ttf"), TTFont("out.woff2")
    assert (before["head"].indexToLocFormat, after["head"].indexToLocFormat) == (0, 1)
    assert points(after, "g5799") == points(before, "g5799")
    sanitize("out.woff2")


def overlapping(path):
    font = TTFont(path)
    return [name for name in "oa" if font["glyf"][name].flags[0] & OVERLAPS]


def test_overlap_bits_reach_woff2_in_a_form_that_any_decoder_reads(pare):
    build({"o": simple(ring()), "a": simple(ring(), overlaps=True)}).save("in.ttf")
    pare("simplify", "in.ttf", "-o", "out.woff2")
    assert overlapping("out.woff2") == ["a"]
    sanitize("out.woff2")


def add_overlap_bitmap(path, bitmap):
    """By section 5.1 of the WOFF2 specification, since older fontTools cannot."""
    reader = TTFont(path).reader
    stream, glyf = bytearray(reader.transformBuffer.getvalue()), reader.tables["glyf"]
    stream[glyf.offset + 3] |= 1
    stream[glyf.offset + glyf.length:glyf.offset + glyf.length] = bitmap
    glyf.length += len(bitmap)
    compressed = brotli.compress(bytes(stream))
    data = bytearray(Path(path).read_bytes()[:48])
    data += b"".join(entry.toString() for entry in reader.tables.values()) + compressed
    data += bytes(-len(data) % 4)
    struct.pack_into(">I", data, 8, len(data))
    struct.pack_into(">I", data, 20, len(compressed))
    Path(path).write_bytes(data)


def test_an_overlap_bitmap_is_read_and_written_back(pare):
    save(plain_font(), "in.woff2")
    add_overlap_bitmap("in.woff2", b"\x20")
    pare("simplify", "in.woff2", "-o", "out.woff2")
    sanitize("out.woff2")
    reader = TTFont("out.woff2").reader
    glyf = reader.tables["glyf"].loadData(reader.transformBuffer)
    assert size("out.woff2") < size("in.woff2") and (glyf[3], glyf[-1]) == (1, 0x20)
    convert(pare, "out.woff2", "out.ttf")
    assert overlapping("out.ttf") == ["a"]


def sharing(collection):
    places = [{tag: entry.offset for tag, entry in font.reader.tables.items()} for font in collection]
    return {(tag, i, k) for i, a in enumerate(places) for k, b in enumerate(places) for tag in a
            if a[tag] == b.get(tag) and tag != "head"}


def three_faces():
    """The first two share their glyphs, but only the second addresses points."""
    first = layout_font(family="First")
    for tag in ("GPOS", "GDEF", "BASE"):
        del first[tag]
    return first, layout_font(family="Second"), plain_font(family="Third")


def test_a_collection_keeps_its_sharing_and_every_members_points(pare):
    save_collection("in.ttc", *three_faces())
    [report] = pare.json("simplify", "in.ttc", "-o", "out.ttc")
    before, after = TTCollection("in.ttc"), TTCollection("out.ttc")
    assert ("glyf", 0, 1) in sharing(before) and sharing(after) >= sharing(before)
    assert report["shapes"] == 6 + 4 and size("out.ttc") < size("in.ttc")
    assert addressed_points(after[1]) == addressed_points(before[1])
    for old, new in zip(before, after):
        assert is_simpler(old, new, "a")
        expect_same_tables(old, new, but=["GPOS", "GDEF", "BASE"])
        expect_same_drawing(old, new)
        expect_true_metrics(old, new)
    sanitize("out.ttc")


def test_a_collection_may_mix_both_kinds_of_outline(pare):
    save_collection("in.ttc", plain_font(), *(TTFont(ROOT / "fonts/PareTraced.otf") for _ in range(2)))
    pare("simplify", "in.ttc", "-o", "out.ttc")
    before, after = TTCollection("in.ttc"), TTCollection("out.ttc")
    assert sharing(after) >= sharing(before) and is_simpler(before[0], after[0], "a")
    assert len(after[2].reader["CFF "]) < len(before[2].reader["CFF "])
    expect_same_drawing(before[2], after[2], before[2].getGlyphOrder()[2:6])


def test_a_collection_fits_in_woff2_but_not_in_a_single_font(pare):
    save_collection("in.ttc", *three_faces())
    pare("simplify", "in.ttc", "-o", "out.woff2")
    sanitize("out.woff2")
    convert(pare, "out.woff2", "back.ttc")
    before, after = TTCollection("in.ttc"), TTCollection("back.ttc")
    assert sharing(after) >= sharing(before)
    for old, new in zip(before, after):
        expect_same_drawing(old, new)
    for output in ("out.ttf", "out.woff"):
        assert "collection of 3 fonts" in pare("simplify", "in.ttc", "-o", output, status=3).stderr


@pytest.mark.parametrize("options", [[], ["--hints", "drop"]])
def test_the_output_is_never_larger(pare, options):
    """Two tables share their bytes, so the input is smaller than a tidy file can be."""
    noise = random.Random(2).randbytes(2000)
    font = build({"a": simple(ring(), instructed=True), "b": simple(ring())}, {"Xone": noise, "Xtwo": b"same"})
    font.save("in.ttf")
    data = bytearray(Path("in.ttf").read_bytes())
    one, two = data.index(b"Xone"), data.index(b"Xtwo")
    data[two + 4:two + 16] = data[one + 4:one + 16]
    Path("in.ttf").write_bytes(data)
    message = pare("simplify", "in.ttf", "-o", "out.ttf", *options).stderr
    assert Path("out.ttf").read_bytes() == data
    assert "removed" not in message and ("hints stay" in message) == bool(options)


def refusal(pare, name, data):
    Path(name).write_bytes(data)
    message = pare("simplify", name, "-o", "out/", status=3).stderr
    assert len(message.splitlines()) == 1 and not Path("out", name).exists()
    return message


@pytest.mark.parametrize("name", ["in.ttf", "in.woff", "in.woff2"])
def test_a_truncated_font_is_refused_with_a_tables_name(pare, name):
    save(layout_font(), name)
    data = Path(name).read_bytes()
    assert "directory" in refusal(pare, name, data[:60])
    for share in (0.4, 0.7, 0.95):
        assert "table '" in refusal(pare, name, data[:int(share * len(data))])


@pytest.mark.parametrize("tag", ["head", "maxp", "hhea", "hmtx", "vmtx", "loca", "glyf", "GPOS", "GDEF", "BASE"])
def test_a_short_table_is_named(pare, tag):
    layout_font().save("in.ttf")
    data = bytearray(Path("in.ttf").read_bytes())
    struct.pack_into(">I", data, data.index(tag.encode()) + 12, 5)
    assert f"'{tag}'" in refusal(pare, "in.ttf", data)


def test_an_impossible_em_is_named(pare):
    font = plain_font()
    font["head"].unitsPerEm = 20000
    font.save("in.ttf")
    assert "'head'" in refusal(pare, "in.ttf", Path("in.ttf").read_bytes())


def mutations(data, count, chance):
    for _ in range(count):
        mutant = bytearray(data)
        for _ in range(chance.choice([1, 2, 8])):
            mutant[chance.randrange(4, len(data))] = chance.choice([0, 1, 0x7F, 0x80, 0xFF, chance.randrange(256)])
        yield mutant


@pytest.mark.parametrize("name", ["in.ttf", "in.ttc", "in.woff", "in.woff2"])
def test_damage_never_crashes(pare, name):
    if name == "in.ttc":
        save_collection(name, hinted_font(), *three_faces())
    else:
        save(layout_font(), name)
    Path("mutants").mkdir()
    for i, mutant in enumerate(mutations(Path(name).read_bytes(), 150, random.Random(name))):
        Path(f"mutants/{i}{name}").write_bytes(mutant)
    mutants = sorted(Path("mutants").iterdir())
    message = pare("simplify", *mutants, "-o", "out", "--method", "fast", "--hints", "drop", status=3).stderr
    assert all(f"{mutant}:" in message for mutant in mutants)
    assert all(size(output) <= size(name) for output in Path("out").glob("*"))


def transforms_metrics(path):
    return TTFont(path).reader.tables["hmtx"].transformed


@pytest.mark.parametrize("tables", [{"glyf", "loca"}, {"glyf", "loca", "hmtx"}])
def test_woff2_leaves_out_the_bearings_only_where_the_input_did(pare, tables):
    font = build({"a": simple(ring()), "b": composite(component("a", (-700, 0))), "c": simple(ring(200))})
    font["hmtx"].metrics = {name: (min(900, 800 + 100 * i), getattr(font["glyf"][name], "xMin", 0))
                            for i, name in enumerate(font.getGlyphOrder())}
    font.flavorData = WOFF2FlavorData(transformedTables=tables)
    save(font, "in.woff2")
    pare("simplify", "in.woff2", "-o", "out.woff2")
    assert transforms_metrics("out.woff2") == transforms_metrics("in.woff2") == ("hmtx" in tables)
    assert is_simpler(TTFont("in.woff2"), TTFont("out.woff2"), "a")
    expect_true_metrics(TTFont("in.woff2"), TTFont("out.woff2"))
    sanitize("out.woff2")


def test_cff_in_woff2_is_smaller_without_subroutines(pare):
    for output in ("out.otf", "out.woff2"):
        pare("simplify", CHANCERY, "-o", output, "--select", "^[a-z]$")
    convert(pare, "out.otf", "called.woff2")
    called, spelled = TTFont("called.woff2"), TTFont("out.woff2")
    assert len(called["CFF "].cff.GlobalSubrs) and not len(spelled["CFF "].cff.GlobalSubrs)
    assert size("out.woff2") < 0.98 * size("called.woff2")
    expect_same_drawing(called, spelled, called.getGlyphOrder()[::20])
    sanitize("out.woff2")


def test_woff_keeps_a_table_that_was_compressed_better(pare, monkeypatch):
    """On these bytes, Huffman coding alone beats zlib's search for repeats."""
    def huffman(data):
        packer = zlib.compressobj(9, strategy=zlib.Z_HUFFMAN_ONLY)
        return packer.compress(data) + packer.flush()

    noise = bytes(random.Random(1).choices(range(16), k=20000))
    assert len(huffman(noise)) < len(zlib.compress(noise, 9))
    monkeypatch.setattr("fontTools.ttLib.sfnt.compress", lambda data, level=0: huffman(data))
    save(plain_font(tables={"TEST": noise}), "in.woff")
    pare("simplify", "in.woff", "-o", "out.woff")
    assert is_simpler(TTFont("in.woff"), TTFont("out.woff"), "a") and huffman(noise) in Path("out.woff").read_bytes()
    sanitize("out.woff")
