"""Finished work is kept, and used again only while its inputs stand."""

import math

from helpers import lit, study_file
from pytest import approx

import gridign as gi
from gridign.runs.screening import work


def test_finished_work_is_used_again_only_while_the_inputs_stand(here, monkeypatch):
    calls, real = [], work._delayed
    monkeypatch.setattr(work, "_delayed", lambda *given: calls.append(1) or real(*given))

    def fires(*changes, **keys):
        calls.clear()
        found = gi.load_study(study_file(("x = 0", "x = 0\nfrequency_per_year = 1"), *changes, **keys)).screen(
            cache="work"
        )
        return float(found.fires_per_year), len(calls)

    assert fires() == (approx(lit(0.2 * math.pi), rel=1e-3), 1)
    assert fires(("year = 1", "year = 2")) == (approx(2 * lit(0.2 * math.pi), rel=1e-3), 0)
    assert fires(("0.2", "0.1")) == (approx(lit(0.1 * math.pi), rel=1e-3), 1)
    narrower = "time_s,back_m,front_m,half_width_m\n0,-100,100,100\n300,-100,100,100\n".replace(",100\n", ",50\n")
    assert fires(("0.2", "0.1"), cloud=narrower) == (approx(lit(0.05 * math.pi), rel=2e-3), 1)
    (kept,) = (here / "work").iterdir()
    kept.write_bytes(kept.read_bytes()[:500])
    assert fires(("0.2", "0.1"), cloud=narrower)[1] == 1


def test_a_failed_scenario_is_named_and_the_rest_is_kept(cli, here, monkeypatch):
    real = work._delayed
    monkeypatch.setattr(
        work, "_delayed", lambda shared, task, *rest: 1 / 0 if task.release == "leak" else real(shared, task, *rest)
    )
    study = study_file(more='[[release]]\nname = "other"\nx = 9\ny = 9\ncloud = { file = "cloud.csv" }')
    assert cli("screen", study, "-o", "out", status=1) == ""
    assert "release 'leak' in weather 'D5' from 270 degrees: ZeroDivisionError" in cli.err
    assert [path.name for path in (here / "out").iterdir()] == ["work"] and len(
        list((here / "out/work").iterdir())
    ) == 1
