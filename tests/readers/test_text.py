"""A file gives the same problem however it was saved, and numbers are exact."""

import bz2
import gzip
import lzma
import unicodedata
from fractions import Fraction

import pytest
from flint import fmpq, fmpz
from hypothesis import given
from hypothesis import strategies as st

import squarely
from problem_samples import SAMPLES, SAVINGS, read, refusal
from squarely._formats.text import decode
from squarely._values.decimals import parse_number
from squarely._values.errors import Malformed, OverLimit

LIMITS = squarely.Limits()


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize("saving", SAVINGS)
def test_saved_another_way_and_recognised_by_content(format, saving):
    clean = read(SAMPLES[format], format=format)
    found = read(SAVINGS[saving](SAMPLES[format]), "p.txt")
    assert (found, found.notes) == (clean, clean.notes)
    assert clean.rows


@pytest.mark.parametrize("format", sorted(set(SAMPLES) - {"sos"}))
@pytest.mark.parametrize("case", [str.upper, str.lower])
def test_keywords_in_any_case(format, case):
    text = case(SAMPLES[format])
    for name in ("x1", "x2", "x3", "value", "weight", "cover"):
        text = text.replace(name.upper(), name)
    assert read(text) == read(SAMPLES[format])


@pytest.mark.parametrize("format", ["mps", "lp", "opb", "sos"])
@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_accented_and_greek_names(format, form):
    text = SAMPLES[format].replace("x1", "été").replace("x2", "λ₂")
    assert read(unicodedata.normalize(form, text)).boolean == ("été", "λ₂", "x3")


def test_a_pasted_comment_does_not_spoil_the_names():
    assert decode("λ é".encode() + b" \x93caf\xe9\x94", "f") == "λ é “café”"
    assert decode("λ[1] + μ[2] #".encode() + b" \xe9t", "f") == "λ[1] + μ[2] # ét"


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (gzip.compress(b"p edge 1 0\n")[:-6], ": the gzip data ends early: the file is truncated"),
        (lzma.compress(b"p edge 1 0\n")[:-6], ": the xz data ends early"),
        (bz2.compress(b"p edge 1 0\n")[:-6], ": the bzip2 data ends early"),
        (gzip.compress(b"p edge 1 0\n")[:-8] + bytes(8), ": the gzip data is damaged"),
        (b"PK\x03\x04", ": is a zip archive"),
        ("c\np edge 1 0\n".encode("utf-16")[:-1], ":2: the UTF-16 text is damaged or truncated"),
        (b"c a comment\np edge\0", ":2: a zero byte"),
        (b"", ": the file holds no problem"),
        (b'{"squarely": 1}', ": this is JSON"),
        (b"Dear reader,", ": the format is not recognised: name it with --format"),
        (b"1 2 0\n3 1 0\n", ": the content is ambiguous, and the readings are different problems: say --format cnf"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_problem_file(content, reason):
    assert refusal(content, "p").startswith(reason)


def test_a_missing_file_or_a_folder(tmp_path):
    for path in (tmp_path / "absent.lp", tmp_path):
        with pytest.raises(Malformed, match="cannot be read"):
            squarely.read_problem(path)


def test_the_option_overrides_the_extension():
    assert read(SAMPLES["opb"], "p.lp", format="opb") == read(SAMPLES["opb"], "P.OPB.gz")
    assert "begins with Minimize or Maximize" in refusal(SAMPLES["opb"], "p.lp")
    assert "--clique is for graphs" in refusal(SAMPLES["opb"], "p.opb", clique=True)
    with pytest.raises(Malformed, match="'xml' is not a format"):
        read("", format="xml")


@given(st.from_regex(r"[+-]?([0-9]{1,35}\.?[0-9]{0,9}|\.[0-9]{1,9})([eE][+-]?[0-9]{1,2})?", fullmatch=True))
def test_numbers_agree_with_fractions(text):
    assert parse_number(text, LIMITS) == fmpq(*Fraction(text).as_integer_ratio())


def test_other_spellings_and_long_numbers():
    assert parse_number("1.5D+2", LIMITS) == 150
    assert parse_number("-2/6", LIMITS) == fmpq(-1, 3)
    assert parse_number("9" * 50_000, LIMITS) == fmpz(10) ** 50_000 - 1


@pytest.mark.parametrize("text", ["", ".", "-", "1e", "e1", "1.2.3", "1_000", "0x10", "nan", "inf", "1/0", "١", " 1"])
def test_what_is_not_a_number(text):
    with pytest.raises(Malformed):
        parse_number(text, LIMITS)


@pytest.mark.parametrize("text", ["1e999999999", "1e-999999999", "1e" + "9" * 5000, "1" * 200_001], ids=len)
def test_numbers_past_the_limit(text):
    with pytest.raises(OverLimit, match="digits limit"):
        parse_number(text, LIMITS)
