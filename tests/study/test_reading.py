from pathlib import Path

import pytest
import yaml

from schrodinger_tbc import InputError
from schrodinger_tbc.study.reading import read_study
from tests.support import SMALL_STUDY

CLEAN = "# Padé\nname: 'mine'\nspeeds: [10, 12]\nconvergence:\n  nt: [64]\n"


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("config").mkdir()
    Path("config/config.yaml").write_text(yaml.safe_dump(SMALL_STUDY))

    def read(text, encoding="utf-8"):
        Path("mine.yaml").write_bytes(text.encode(encoding))
        return read_study(["mine.yaml"])

    return read


@pytest.mark.parametrize("name", ["2025_01_05", "2026.10", "007", "no", "1e3", "2026-01-05"])
def test_a_name_stays_as_typed(study, name):
    assert study(f"name: {name}").name == name


def test_leading_zeros_are_not_octal(study):
    found = study("speeds: [010, 012]\ncustom_profiles: {1.10: {widths: 1, direction: 045}}")
    assert (found.speeds, found.custom_profiles["1.10"][0].direction) == ([10, 12], 45)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *[(CLEAN, name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1")],
        *[(CLEAN.replace("\n", end), "utf-8") for end in ("\r\n", "\r", "  \n\n")],
        *[(CLEAN.replace(" ", space), "utf-8") for space in ("\t", "\xa0", "\u202f", " \u200b")],
        (CLEAN.replace(" ", "\xa0"), "cp1252"),
        (CLEAN.replace("'mine'", "“mine”"), "utf-8"),
        (CLEAN.replace("'mine'", "‘mine’"), "utf-8"),
    ],
)
def test_a_file_as_people_save_it(study, text, encoding):
    assert study(text, encoding) == study(CLEAN)


def test_anchors_and_merge_keys_work(study):
    found = study("custom_profiles: {a: &p {widths: 1, direction: 5}, b: {<<: *p, direction: 9}}")
    assert [packets[0].direction for packets in found.custom_profiles.values()] == [5, 9]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("speeds: [4]\nname: a\nspeeds: [8]", "speeds is given twice, on lines 1 and 3"),
        ("evolution:\n  nt: 4\n  'nt': 8", "nt is given twice, on lines 2 and 3"),
        ("name: a\nspeeds: [4\nt_max: 1", "not YAML at line 2 to 3"),
        ("speeds:[4]", "must hold keys"),
        ("name: Zoë", "line 1 is in an unknown encoding"),
        ("speeds: !!python/name:os.getcwd", "not YAML at line 1"),
        ("t_max: 1:30", "t_max: must be a number"),
    ],
)
def test_what_has_no_sure_meaning_is_refused_with_its_place(study, text, message):
    with pytest.raises(InputError, match=message):
        study(text, "latin-1")
