"""`gridign screen` with several studies ranks their sites."""

import pytest
from helpers import study_file
from screening_cases import ONCE_A_YEAR


@pytest.mark.parametrize("studies", [("few.toml", "many.toml"), ("many.toml", "few.toml")])
def test_the_site_with_more_fires_comes_first_in_whatever_order_they_are_given(cli, here, studies):
    study_file(ONCE_A_YEAR).rename("few.toml")
    study_file(ONCE_A_YEAR, ("mu_per_ha = 0.2", "mu_per_ha = 0.5")).rename("many.toml")
    sites = cli.json("screen", *studies)["sites"]
    assert [site["study"] for site in sites] == ["many.toml", "few.toml"]
