"""The closed forms that `gridign verify` checks."""

from gridign.verification.closed_forms import closed_forms


def test_all_six_pass():
    assert [(check.case, check.figure, check.passed) for check in closed_forms()] == [
        ("eq. 4, one source", "p_delayed", True),
        ("eq. 7, one type", "p_delayed", True),
        ("eq. 8, two types", "p_delayed", True),
        ("a still disc", "edge share", True),
        ("Figures 3 and 4", "peak mu per ha", True),
        ("Figures 3 and 4", "peak risk, ha", True),
    ]
