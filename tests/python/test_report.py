"""The pages as headless Chromium shows them."""

import html
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent
EXAMPLES = HERE.parent.parent / "examples"
PHONE, DESKTOP = 360, 1280

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs the chromium program")


def run(program, *arguments):
    subprocess.run([program, *map(str, arguments)], check=True, capture_output=True)


def look_at(page, width):
    """A frame gives the width, since Chromium has no window as narrow as a phone."""
    assert page.stat().st_size < 5e6
    probe = f"<script>{(HERE / 'page_probe.js').read_text()}</script></head>"
    probed = page.read_text(encoding="utf-8").replace("</head>", probe)
    page.with_name("probed.html").write_text(probed, encoding="utf-8")
    frame = page.with_name("frame.html")
    frame.write_text(
        "<pre></pre><script>onmessage = (e) => document.querySelector('pre').append(e.data)"
        f"</script><iframe src='probed.html' width='{width}' height='800'></iframe>"
    )
    options = [
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-dev-shm-usage",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--hide-scrollbars",
        "--virtual-time-budget=5000",
        f"--user-data-dir={page.parent / 'profile'}",
    ]
    dump = subprocess.run(
        ["chromium", *options, "--dump-dom", frame.as_uri()],
        check=True,
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )
    seen = json.loads(html.unescape(re.search("<pre>(.+?)</pre>", dump.stdout, re.DOTALL)[1]))
    assert (seen["errors"], seen["links"], seen["overflow"]) == ([], 0, 0)
    return seen


def test_a_violation_opens_the_page_and_shows_in_red(program, tmp_path):
    run(program, "solve", EXAMPLES / "hole-3.toml", "--metric", "none", "--out", tmp_path)
    seen = look_at(tmp_path / "report.html", DESKTOP)
    assert "Violated" in seen["text"][:100]
    for heading in ("Cross-sections", "Quality", "History", "Rates", "Timings", "y - z = 0"):
        assert heading in seen["text"]
    assert seen["sections"][-1]["red"] > 1000
    before, after = seen["cutaway"]
    assert before["drawn"] > 0.1
    assert before["red"] > 0
    assert after["sum"] != before["sum"]
    assert (tmp_path / "section-diagonal.png").read_bytes().startswith(b"\x89PNG")


def test_a_long_flat_domain_reads_on_a_phone_and_names_stay_text(program, tmp_path):
    name = "<mark>côté</mark> & 'co'"
    case = tmp_path / "slab.toml"
    case.write_text(
        f"""
        mesh.box = {{ min = [512000, 6100000, -2400], max = [515000, 6100500, -2390], cells = 6 }}
        material = [{{ diffusion = 1e-19 }}]
        boundary = [{{ on = "xmin", value = 1e7, name = "{name}" }}, {{ on = "xmax", value = 2e7 }}]
        adapt.metric = "none"
        """,
        encoding="utf-8",
    )
    run(program, "solve", case, "--out", tmp_path)
    seen = look_at(tmp_path / "report.html", PHONE)
    assert "Certified" in seen["text"][:100]
    assert name in seen["text"]
    assert seen["marks"] == 0
    assert len(seen["sections"]) == 3
    for section in seen["sections"]:
        assert min(section["width"], section["height"]) >= 130
        assert section["red"] == 0


def test_a_study_shows_its_plots_and_every_mesh(program, tmp_path):
    sizes = ("--metrics", "none,adap", "--elements", "384,3072")
    run(program, "study", EXAMPLES / "bump.toml", *sizes, "--out", tmp_path)
    seen = look_at(tmp_path / "study.html", PHONE)
    assert "second order" in seen["text"]
    assert seen["charts"] >= 2
    assert len({section["sum"] for section in seen["sections"]}) == 4


def test_a_well_test_has_its_plots_and_a_slider(program, tmp_path):
    quick = ["--tolerance", 0.05, "--set", "fracture=[]", "--set", "time.outputs=[1, 30, 30.1]"]
    run(program, "solve", EXAMPLES / "build-up.toml", *quick, "--out", tmp_path)
    for width in (PHONE, DESKTOP):
        seen = look_at(tmp_path / "report.html", width)
        assert seen["times"] == [["t = 40 days"], ["t = 1 days"]]
        for words in ("Cumulative production", "days since 30", "derivative", "radial flow"):
            assert words in seen["text"]
