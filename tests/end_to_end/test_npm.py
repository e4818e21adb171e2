"""The npm package from its tarball, and the playground in Chromium."""
import json
import re
import shutil
from pathlib import Path

import brotli
import pytest

import geometry
from conftest import BUILD, ROOT, repository, run

pytestmark = pytest.mark.unsanitized
TOOLS = ROOT / "build/node_modules"
STEPS = "M0 0h1h2h3h4h5h6v5"
BROWSER = """
import { chromium } from "playwright-core";
const browser = await chromium.launch({ executablePath: %s, args: ["--disable-background-networking"] });
const page = await browser.newPage(), found = [];
""" % json.dumps(shutil.which("chromium"))


@pytest.fixture
def node(pare):
    Path("package.json").write_text("{}")
    run(f"npm install --offline --no-audit --no-fund '{BUILD}'/pare-*.tgz")
    for tool in ("svgo", "playwright-core"):
        Path("node_modules", tool).symlink_to(TOOLS / tool)

    def script(text):
        Path("script.mjs").write_text('import * as pare from "pare"; import fs from "node:fs";\n'
                                      "const give = value => console.log(JSON.stringify(value));\n" + text)
        return json.loads(run("node script.mjs"))
    return script


def drawings():
    run(f"mkdir in && cp '{ROOT}'/golden/input/*.svg in")
    geometry.write_glyph_sheet(geometry.DEJAVU, "in/glyphs.svg", 30)
    return sorted(path.name for path in Path("in").iterdir())


def test_npm_installs_from_a_git_url(pare):
    Path("package.json").write_text("{}")
    run(f"WASM_CFLAGS=-O0 npm install --no-audit --no-fund {repository()}")
    script = f"import * as pare from 'pare'; console.log(pare.simplifyPath('{STEPS}'))"
    assert run(f'node --input-type=module -e "{script}"') == "M0 0H21V5\n"


@pytest.mark.parametrize("operation, options, flags", [
    ("simplify", {}, []), ("simplify", {"tidy": True, "tolerance": "0.3%"}, ["--tidy", "-t.3%"]),
    ("flatten", {"precision": 3}, ["--precision=3"])])
def test_documents_come_out_as_from_the_command(node, pare, operation, options, flags):
    names = drawings()
    reports = pare.json(operation, "in", "-o", "out", *flags)
    results = node(f"give({names}.map(name => pare.{operation}(fs.readFileSync('in/' + name, 'utf8'), "
                   f"{json.dumps(options)})))")
    assert [result["data"] for result in results] == [Path("out", name).read_text() for name in names]
    assert [result["errorBound"] for result in results] == [report["error_bound"] for report in reports]


def test_path_data_errors_types_and_size(node, pare):
    curve = "M0 0C0 20 20 30 40 30C60 30 80 20 80 0"
    geometry.write_svg("a.svg", f'<path d="{curve}" fill="none" stroke="red" stroke-width="9"/>')
    [expected] = re.findall(' d="(.*?)"', pare("simplify", "a.svg", "-t.1", "-o-").stdout.decode())
    assert node(f"""
        const failure = call => {{
          try {{ call(); }} catch (error) {{ return error instanceof pare.PareError && error.code; }}
        }};
        const latin = '<?xml version="1.0" encoding="ISO-8859-1"?><svg><path id="é" d="{STEPS}"/></svg>';
        give([failure(() => pare.simplifyPath("M0 0L1")), failure(() => pare.simplify("<svg/>", {{ tolerence: 1 }})),
              failure(() => pare.simplify("<svg><")),
              pare.simplify(latin).data.toUpperCase() === latin.replace("h1h2h3h4h5h6", "h21").toUpperCase(),
              pare.simplifyPath("{curve}", {{ tolerance: 0.1,
                attributes: {{ fill: "none", stroke: "red", "stroke-width": 9 }} }}),
              pare.compare(latin, latin.replace("v5", "v6")).overTolerance[0].shape]);
    """) == ["bad-input", "bad-argument", "bad-input", True, expected, "é"] and expected != curve
    Path("typed.mts").write_text("""import { simplify } from "pare"; import plugin from "pare/svgo";
        const count: number = simplify("", { keep: ["corners"] }).segmentsAfter; plugin({ tidy: true });
        // @ts-expect-error
        simplify("", { tidy: count });""")
    run(f"'{TOOLS}/.bin/tsc' --noEmit --strict --module nodenext --lib es2022 typed.mts")
    assert len(brotli.compress(Path("node_modules/pare/bindings/js/pare.wasm").read_bytes())) <= 250_000


def test_the_readme_plugin_gives_what_the_command_gives_after_svgo(node, pare):
    names = drawings()
    Path("svgo.config.mjs").write_text(re.search(r"```js\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1])
    Path("plain.mjs").write_text("export default { plugins: ['preset-default'] };")
    run(f"'{TOOLS}/.bin/svgo' -f in -o plugin && '{TOOLS}/.bin/svgo' --config plain.mjs -f in -o plain")
    pare("simplify", "plain", "-o", "command")
    plugin, command, plain = ([Path(folder, name).read_text() for name in names]
                              for folder in ("plugin", "command", "plain"))
    assert plugin == command != plain


def test_the_plugin_sees_styles_runs_once_and_keeps_other_attributes(node):
    svg = ('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><!-- <path> -->'
           '<style><![CDATA[g>.m{marker-mid:url(#m)}]]></style>'
           f'<g><path class="m" d="{STEPS}"/></g>'
           '<polyline id="a&amp;&lt;&quot;" points="0,6 1.2,6 1.73,6 2.84,6 3,6 3,8"/></svg>')
    data, codes = node(f"""
        import {{ optimize }} from "svgo"; import plugin from "pare/svgo";
        const codes = [], onResult = result => codes.push(result.skipped.map(shape => shape.code));
        give([optimize({json.dumps(svg)}, {{ multipass: true, plugins: [plugin({{ onResult }})] }}).data, codes]);""")
    assert f'd="{STEPS}"' in data and 'id="a&amp;&lt;&quot;" points="0 6 3 6 3 8"' in data.replace(",", " "), data
    assert codes == [["observed"]]


def test_the_package_loads_in_a_browser(node):
    assert node(BROWSER + f"""
        await page.route("**/*", route => {{
          const path = "node_modules/pare/bindings/js" + new URL(route.request().url()).pathname;
          route.fulfill(path.endsWith("/") ? {{ contentType: "text/html", body: "" }} : {{ path }});
        }});
        await page.goto("http://localhost/");
        give(await page.evaluate(async () => (await import("/browser.js")).simplifyPath("{STEPS}")));
        await browser.close();""") == "M0 0H21V5"


def test_the_playground(node, pare):
    geometry.write_glyph_sheet(geometry.DEJAVU, "in.svg", 12)
    hostile = ('<script>top.document.title="run"</script><image href="http://localhost:1/a" onerror="alert(1)"/>'
               f'<path id="&lt;img src=x&gt;" d="{STEPS}"/>')
    geometry.write_svg("hostile.svg", hostile)
    segments, zoomed, status, title, workers, requests = node(BROWSER + f"""
        const requests = [], settled = () => page.waitForSelector("body:not(.busy) #download:enabled");
        page.on("request", request => /^(blob|file):/.test(request.url()) || requests.push(request.url()));
        const drop = async name => {{
          await page.evaluate(([name, text]) => {{
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([text], name));
            document.dispatchEvent(new DragEvent("drop", {{ dataTransfer }}));
          }}, [name, fs.readFileSync(name, "utf8")]);
          await page.waitForSelector(`#status:has-text("${{name}}")`);
        }};
        await page.goto("{(BUILD / 'playground.html').as_uri()}");
        await settled();
        await drop("in.svg");
        await page.fill("#tolerance", "-2");
        await page.check("#tidy");
        await settled();
        const segments = await page.locator("#segments td").allTextContents();
        const picture = () => page.evaluate(() => document.querySelector("canvas").toDataURL());
        const whole = await picture();
        await page.click("#in");
        const zoomed = whole !== await picture();
        const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
        await download.saveAs("downloaded.svg");
        await drop("hostile.svg");
        give([segments, zoomed, await page.textContent("#status"), await page.title(), page.workers().length,
              requests]);
        await browser.close();""")
    [report] = pare.json("simplify", "in.svg", "--tidy", "-t.01%", "-o", "out.svg")
    assert Path("downloaded.svg").read_bytes() == Path("out.svg").read_bytes()
    assert segments == [f"{report[key]:,}" for key in ("segments_before", "segments_after")] and zoomed
    assert "Skipped <img src=x>: a script" in status and (title, workers, requests) == ("pare playground", 1, [])


def test_the_plugin_fails_a_build_only_for_a_wrong_option(node):
    fragment, added, refused = node(f"""
        import {{ optimize }} from "svgo"; import plugin from "pare/svgo";
        const add = {{ name: "addAttributesToSVGElement", params: {{ attributes: ['data-a="b"', "{{...props}}"] }} }};
        const path = '<path d="{STEPS}"/>';
        let refused;
        try {{ plugin({{ tolerence: 1 }}); }} catch (error) {{ refused = error.code; }}
        give([optimize(`<g>${{path}}</g>`, {{ plugins: [plugin()] }}).data,
              optimize(`<svg>${{path}}</svg>`, {{ plugins: [add, plugin()] }}).data, refused]);""")
    assert STEPS in fragment and refused == "bad-argument"
    assert added.upper() == '<svg data-a="b" {...props}><path d="M0 0H21V5"/></svg>'.upper()
