"""A named place at which the risk is wanted."""

from gridign.base.checked import Name, checked
from gridign.base.plane import Place


@checked
class Receptor(Place):
    """A named place, such as a school, that gets the individual risk at its exact position.

    That is the risk to someone who is always there, outdoors and at ground level. It adds no people to the site.

    Parameters
    ----------
    name : str
        Shown in results.
    x, y : float, optional
        Where it is, in the site's CRS.
    lon, lat : float, optional
        Or its longitude and latitude on WGS 84, in degrees.
    """

    name: Name

    def __post_init__(self) -> None:
        self.check_place()
