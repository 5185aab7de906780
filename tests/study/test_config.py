import json

import jsonschema
import pytest
import yaml

from schrodinger_tbc import InputError
from schrodinger_tbc.study import jobs
from schrodinger_tbc.study.config import Study, schema
from tests.support import ROOT, SMALL_STUDY


def study(text=""):
    return Study.parse(SMALL_STUDY | (yaml.safe_load(text) or {}))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("speeds: [8, 4.0, '4', 4e0]", "speeds: [4, 8]"),
        ("speeds: 4", "speeds: [4]"),
        ("speeds: [-0.0]", "speeds: [0]"),
        ("t_max: 5e0", "t_max: 5"),
        ("convergence: {nt: [1e3, '64', 64.0]}", "convergence: {nt: [64, 1000]}"),
        ("evolution: {nt: [64]}", "evolution: {nt: 64}"),
        ("methods: [tbc-np-tr, NP-TR, NP30–TR]", "methods: [TBC-NP-TR]"),
        ("methods: [CQ-BDF2, CP-TR, CP30--BDF1]", "methods: [HF-CQ-BDF2, HF-CP-TR, HF-CP-BDF1]"),
        ("profiles: [' hg-iib', HG-IIB]", "profiles: [HG-IIB]"),
        ("points: 64", "points: [64, 64]"),
        ("domain: [-8, 8, -9, 9]", "domain: [[-8, 8], [-9, 9]]"),
        ("pade_scale: Auto", "pade_scale: auto"),
        ("name: 2026", "name: '2026'"),
        ("name: Zoe\u0308", "name: Zo\u00eb"),
        ("contours:", "contours: []"),
        (
            "contours: {profile: cg-iia, speed: '2', times: 1}",
            "contours: [{profile: CG-IIA, speed: 2, times: [1]}]",
        ),
    ],
)
def test_loose_spellings_mean_the_same(typed, meant):
    assert study(typed).model_dump_json() == study(meant).model_dump_json()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("speed: [4]", "^speed: unknown key. Did you mean 'speeds'"),
        ("convergence: {nts: [4]}", "^convergence.nts: .*'nt'"),
        ("contours: [{profile: CG-IIA, speed: 2, time: 1}]", r"^contours\[0\].time: .*'times'"),
        ("contours: [{profile: CG-IIA, speed: 2, times: 9}]", r"^contours\[0\].times: .*t_max"),
        ("contours: [{profile: CG-IIA, speed: 2}]", r"^contours\[0\].times: is required"),
        ("methods: [TBC-NP-BDF3]", r"^methods\[0\]: unknown method .*'TBC-NP-BDF1'"),
        ("profiles: [CG-IIC]", "^profiles: unknown profile .*Did you mean"),
        ("speeds: []", "^speeds: must have at least one"),
        ("speeds: [yes]", r"^speeds\[0\]: must be a number"),
        ("t_max: .inf", "^t_max: must be a number"),
        ("convergence: [64]", "^convergence: must be a mapping with the keys nt"),
        ("points: [1, 2, 3]", "^points: must be two values"),
        ("pade_order: 5000", "^pade_order: .*1,000"),
        *[
            (f"name: '{name}'", "^name: ")
            for name in ("../up", "/tmp", "..", "", "a{b}", "Published")
        ],
        ("custom_profiles: {cg-iia: {widths: 1}}", "another profile has this name"),
        ("custom_profiles: {'=cmd': {widths: 1}}", "^custom_profiles.=cmd: must start"),
        (
            "custom_profiles: {a: {widths: 1, center: 0}}",
            r"^custom_profiles.a\[0\].center: .*'centre'",
        ),
        ("custom_profiles: {a: {widths: 1, chirp: 1, orders: 1}}", "not both"),
    ],
)
def test_a_fault_names_its_key(text, message):
    with pytest.raises(InputError, match=message):
        study(text)


def test_the_published_schema_is_current():
    assert json.loads((ROOT / "workflow/schemas/config.schema.json").read_text()) == schema()


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/*.yaml")), ids=lambda path: path.name)
def test_shipped_configurations_are_valid_and_survive_json(path):
    config = yaml.safe_load(path.read_text())
    jsonschema.validate(config, schema())
    assert Study.parse(json.loads(Study.parse(config).model_dump_json())) == Study.parse(config)


def test_cells_past_a_methods_limit_are_left_out():
    large = study("{methods: [TBC-CQ-TR, TBC-NP-TR], convergence: {nt: [8192, 8193]}}")
    assert [job.options["nt"] for job in jobs.Jobs(large).grid] == [32, 8192, 32, 8192, 8193]
    assert "TBC-CQ-TR accepts nt up to 8192" in jobs.Jobs(large).left_out
