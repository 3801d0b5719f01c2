"""`squarely show --html`, parsed and under headless Chromium."""

import json
import os
import random
import re
import shutil
import subprocess
from html import unescape
from html.parser import HTMLParser
from pathlib import Path

import pytest
from flint import fmpq, fmpz

from gate_samples import save
from show_samples import HOSTILE, chain, fan, kinds
from squarely._show.page import VOID_TAGS, page, table, tag
from squarely_kernel import grammar as f
from support import CERTS, run

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --allow-file-access-from-files --virtual-time-budget=5000 --dump-dom"
)


class Page(HTMLParser):
    """Fails on markup that does not nest."""

    def __init__(self, path):
        super().__init__()
        self.open, self.tags, self.text = [], [], ""
        self.feed(Path(path).read_text(encoding="utf-8"))
        assert not self.open

    def handle_starttag(self, name, attributes):
        self.tags.append((name, dict(attributes)))
        self.open += [] if name in VOID_TAGS else [name]

    def handle_endtag(self, name):
        assert self.open.pop() == name

    def handle_data(self, data):
        self.text += data + " " if "main" in self.open else ""

    def all(self, name):
        return [attributes for found, attributes in self.tags if found == name]


def shown(file):
    assert run("show", file, "--html", "page.html")[0] == 0
    return Page("page.html")


def in_browser(expression, width=1200):
    """The value of an expression in `doc`, the page's document. The page runs in a frame, under its own policy."""
    Path("frame.html").write_text(
        f'<iframe src="page.html" width="{width}" height="900"></iframe><pre></pre><script>onload = () => {{'
        "const doc = frames[0].document, one = (selector) => doc.querySelector(selector);"
        f"document.querySelector('pre').textContent = JSON.stringify({expression}); }}</script>"
    )
    sandbox = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [CHROMIUM, *FLAGS.split(), *sandbox, f"--user-data-dir={os.path.abspath('profile')}"]
    dom = subprocess.run([*command, Path("frame.html").resolve().as_uri()], capture_output=True, text=True, timeout=120)
    return json.loads(unescape(re.search(r"<pre>(.*?)</pre>", dom.stdout, re.DOTALL)[1]))


def independent_coins(count):
    """Variable i is 1 with the chance chances[i] / 10."""
    chances = {f"x{i}": random.Random(i).randint(1, 9) for i in range(count)}
    moments = {(): fmpq(100)} | {(x,): fmpq(10 * chance) for x, chance in chances.items()}
    moments |= {(x, y): fmpq(chances[x] * chances[y]) for x in chances for y in chances if x < y}
    statement = f.Statement(list(chances), (), [], [f.Unprovable({("x0",): fmpq(-1)}, 2)])
    return f.Certificate(1, statement, [], [[f.Pseudoexpectation(moments, fmpz(100))]]), list(chances.values())


@pytest.mark.parametrize("name", kinds())
def test_every_kind_gives_a_small_whole_page_that_refers_to_nothing_outside(name):
    html = shown(kinds()[name]())
    assert html.text.startswith("verified") and Path("page.html").stat().st_size < 300_000
    assert ("conditional" in html.text) == (name == "assumed")
    anchors = {f"#{attributes['id']}" for _, attributes in html.tags if "id" in attributes}
    assert {link["href"] for link in html.all("a")} <= anchors
    assert all(image["src"].startswith("data:") for image in html.all("img"))
    assert len(html.all("script")) == 1 and not html.all("link")


def test_a_bound_has_its_bracket_moments_probabilities_and_lemmas_in_that_order():
    html = shown(kinds()["bracket"]())
    titles = ["at most  2.236", "Bracket", "Moment matrix", "Pseudo-probabilities", "Graph of lemmas", "Rows used"]
    assert sorted(titles, key=html.text.index) == titles
    low, high = map(float, re.search(r"lies in +\[ (.*?) , (.*?) \]", html.text).groups())
    assert low <= 5**0.5 <= high < low + 1e-4
    assert all(f"x{i} 0.447" in html.text.partition("Pseudo-probabilities")[2] for i in range(1, 6))


def test_formulas_are_mathematics():
    shown(CERTS / "disk.sos")
    source = Path("page.html").read_text()
    assert "<mfrac><mn>1</mn><mn>2</mn></mfrac>" in source and "<msup><mi>x</mi><mn>2</mn></msup>" in source
    assert "x^2" not in source.partition("<h2>Proof")[2]


def test_the_graph_has_a_line_for_each_step_and_an_edge_for_each_citation():
    html = shown(save("a.json", chain(100)))
    assert len(html.all("circle")) == len(html.all("li")) == 101
    assert sum(path["d"].count("M") for path in html.all("path")) == 100


def test_the_graph_of_a_long_proof_groups_its_first_steps_or_says_where_it_ends():
    html = shown(save("a.json", fan(300)))
    assert len(html.all("circle")) == 3 and "300 steps from the rows alone" in html.text
    assert "The first 250 of 301 lines" in shown(save("a.json", chain(300))).text


@needs_chromium
def test_a_hundred_lemmas_are_each_legible_beside_their_nodes():
    shown(save("a.json", fan(100)))
    lines = in_browser(
        """[...doc.querySelectorAll('.lemmas li')].map((line, index) => {
          const box = line.getBoundingClientRect(), node = doc.querySelectorAll('.node')[index].getBoundingClientRect();
          const math = line.querySelector('math') ?? line;
          return [node.top - box.top, box.bottom - node.bottom, box.left - node.right,
                  parseFloat(frames[0].getComputedStyle(math).fontSize) - 14];
        })"""
    )
    assert len(lines) == 102 and min(map(min, lines)) >= 0


def test_the_frame_escapes_whatever_is_not_markup():
    text = "<i a='\"'>&\x1b\udcff"
    Path("page.html").write_text(page(text, tag("p", [text, None, 0], title=text), table([text], [[text]])))
    html, spelled = Page("page.html"), "<i a='\"'>&\\x1b\\udcff"
    assert html.text == f"{spelled}0 {spelled} {spelled} " and html.all("p") == [{"title": spelled}]
    assert not html.all("i") and not html.all("script")


@needs_chromium
def test_names_stay_text_in_a_browser_and_fit_a_phone():
    shown(kinds()["hostile"]())
    title, text, elements, overflow = in_browser(
        "[doc.title, doc.body.innerText, doc.querySelectorAll('script, img').length,"
        " doc.documentElement.scrollWidth - doc.documentElement.clientWidth]",
        width=380,
    )
    assert (title, elements, overflow) == ("a_%$#<b>{.json - Squarely", 1, 0)
    assert all(name in text for name in HOSTILE) and "\u202e" not in text


@needs_chromium
def test_two_hundred_variables_are_usable_in_a_browser():
    certificate, chances = independent_coins(200)
    shown(save("a.json", certificate))
    seen = in_browser(
        """(() => {
          const image = one('.heatmap'), box = image.getBoundingClientRect(), cell = box.width / 201;
          const place = {clientX: box.left + 11.5 * cell, clientY: box.top + 151.5 * cell};
          image.dispatchEvent(new PointerEvent('pointermove', place));
          const root = doc.documentElement;
          return {
            pixels: image.naturalWidth, cell, readout: one('.readout').textContent,
            bars: [...doc.querySelectorAll('.bars li')].map((bar) => bar.lastChild.textContent),
            claim: one('.lead').getBoundingClientRect().bottom,
            height: root.scrollHeight, overflow: root.scrollWidth - root.clientWidth,
            fetched: frames[0].performance.getEntriesByType('resource').length,
          };
        })()"""
    )
    assert seen["readout"] == f"row x150, column x10: {chances[150] * chances[10] / 100}"
    assert seen["bars"] == [f"0.{chance}00" for chance in chances]
    assert (seen["pixels"], seen["overflow"], seen["fetched"]) == (201, 0, 0)
    assert seen["cell"] >= 3 and seen["claim"] < 300 and seen["height"] < 4000
    assert Path("page.html").stat().st_size < 500_000
