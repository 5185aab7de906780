"""The forecast of a long solve, on a made-up clock."""

from types import SimpleNamespace

from schrodinger_tbc.runs import progress


def test_a_forecast_is_revised_when_the_clock_shows_it_wrong(monkeypatch, capsys):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: clock.now))
    announcer = progress.Announcer()
    announcer.expect(20)
    announcer.begin("", 160)
    for _ in range(160):
        clock.now += 0.5
        announcer.advance()
    first, second = capsys.readouterr().err.splitlines()
    assert first.endswith("about 20 s.")
    assert second.endswith("about 78 s more.")
