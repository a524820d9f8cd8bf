"""People from rasters: the total is kept, whatever the pixels and the cells."""

import json
from pathlib import Path

import numpy as np
import pytest
import rasterio
import shapely
import xarray as xr
from helpers import WEST, disc, leak, run, use, write
from map_files import zipped
from on_earth import LAT, LON, in_crs
from pytest import approx

import gridign as gi

NO_DATA = -200
PEOPLE = np.array([[1.5, 0, 20], [NO_DATA, 7.25, 3], [np.nan, 11, 0.25]])
TOTAL = 43.0


def raster(*bands, crs="EPSG:32634", pixel=37.0, descriptions=(), nodata=NO_DATA):
    """Three pixels by three, about the release."""
    middle = in_crs(shapely.Point(0, 0), crs)
    transform = rasterio.Affine(pixel, 0, middle.x - 1.4 * pixel, 0, -pixel, middle.y + 1.7 * pixel)
    layout = {"width": 3, "height": 3, "count": len(bands), "dtype": "float32", "nodata": nodata}
    with rasterio.open("people.tif", "w", driver="GTiff", crs=crs, transform=transform, **layout) as file:
        file.write(np.array(bands))
        for number, description in enumerate(descriptions, start=1):
            file.set_band_description(number, description)
    return "people.tif"


def fire_over(population, radius_m=400, **keys):
    """A cloud that lights for certain, and at once."""
    site = gi.Site(background=use("flames", 100), population=[population], cell_m=10)
    return run(site, disc(radius_m), lon=LON, lat=LAT, **keys)


@pytest.mark.parametrize(("crs", "pixel"), [("EPSG:32634", 3.0), ("EPSG:4326", 3 / 3600), ("ESRI:54009", 100.0)])
def test_the_people_of_every_pixel_are_counted_once(crs, pixel, here):
    people = gi.Population(raster(PEOPLE, crs=crs, pixel=pixel), per="pixel")
    assert fire_over(people).fatalities == approx(TOTAL, rel=1e-6)


@pytest.mark.parametrize(("per", "in_a_pixel"), [("ha", 1), ("km2", 0.01)])
def test_a_density_is_per_area_on_the_ground(per, in_a_pixel, here):
    """Mollweide's projection keeps areas, to the 0.5 % by which the earth is no sphere."""
    people = gi.Population(raster(PEOPLE, crs="ESRI:54009", pixel=100.0), per=per)
    assert fire_over(people).fatalities == approx(TOTAL * in_a_pixel, rel=0.005)


def test_a_pixel_larger_than_the_cloud_has_its_people_spread_over_all_of_it(here):
    people = gi.Population(raster(np.full((3, 3), 1000), crs="EPSG:3035", pixel=1000.0), per="pixel")
    result = fire_over(people, radius_m=100)
    assert result.fatalities == approx(1000 * np.pi * 0.1**2, rel=0.01)
    assert "map-ends-short" not in result.attrs["warning_codes"]


def test_a_raster_that_ends_within_reach_gets_a_warning(here):
    assert "map-ends-short" in fire_over(gi.Population(raster(PEOPLE), per="pixel")).attrs["warning_codes"]


def test_day_and_night_may_be_two_bands(here):
    file = raster(PEOPLE, np.full((3, 3), 2), descriptions=["day", "night"])
    people = gi.Population(file, field="day", night_field="night", per="pixel")
    assert fire_over(people, weather=gi.Weather("F", 2, from_deg=270, period="night")).fatalities == approx(
        18, rel=1e-6
    )


def test_an_array_is_a_raster():
    array = xr.DataArray(np.full((2, 2), 2.5), coords={"y": [-5, 5], "x": [-5, 5]})
    site = gi.Site(background=use("flames", 100), population=[gi.Population(array, per="pixel")], cell_m=4)
    assert run(site, disc(100)).fatalities == approx(10, rel=1e-6)


def test_one_of_several_bands_must_be_named(here):
    with pytest.raises(gi.InputError, match="name one with field = ...: band 1, band 2"):
        fire_over(gi.Population(raster(PEOPLE, PEOPLE), per="pixel"))


def test_a_raster_must_say_whether_it_holds_counts_or_densities(here):
    with pytest.raises(gi.InputError, match='needs per = "pixel"'):
        gi.Population(raster(PEOPLE))


def test_no_data_that_is_not_marked_as_such_is_refused(here):
    with pytest.raises(gi.InputError, match="holds -200 people"):
        fire_over(gi.Population(raster(PEOPLE, nodata=None), per="pixel"))


def test_a_check_gives_the_people_on_the_grid_and_what_was_guessed(here):
    site = gi.Site(background="none", population=[gi.Population(raster(PEOPLE), per="pixel")])
    check = gi.Study(site, [leak(disc(400), lon=LON, lat=LAT)], [WEST]).check()
    (people,) = json.loads(check.attrs["understood"])["maps"]
    assert people["people"] == approx({"day": TOTAL, "night": TOTAL})
    assert "no data were taken to be empty" in check.attrs["guesses"]


def test_a_raster_is_read_from_its_zip(here):
    """As GHS-POP comes, with its documents."""
    file = zipped("tile.zip", raster(PEOPLE), write("metadata.xlsx", "x"))
    assert fire_over(gi.Population(file, per="pixel")).fatalities == approx(TOTAL, rel=1e-6)


def test_a_zip_of_several_rasters_is_refused(here):
    file = zipped("tiles.zip", raster(PEOPLE), write("other.tif", "x"))
    with pytest.raises(gi.InputError, match="several rasters.*other.tif, people.tif"):
        fire_over(gi.Population(file, per="pixel"))


def ascii_grid(no_data, third, line_end="\n"):
    """Two pixels by two, about the release."""
    middle = in_crs(shapely.Point(0, 0), "EPSG:32634")
    header = ["ncols 2", "nrows 2", f"xllcorner {middle.x - 50}", f"yllcorner {middle.y - 50}", "cellsize 50"]
    lines = [*header, f"NODATA_value {no_data}", f"{third} 2.5", "1 4", ""]
    Path("people.asc").write_bytes(line_end.join(lines).encode())
    return gi.Population("people.asc", per="pixel", crs="EPSG:32634")


@pytest.mark.parametrize(("no_data", "line_end"), [("-9999", "\r"), ("-9999", "\r\n"), ("nan", "\n")])
def test_an_ascii_grid_however_it_is_saved(no_data, line_end, here):
    assert fire_over(ascii_grid(no_data, no_data, line_end)).fatalities == approx(2.5 + 1 + 4)


@pytest.mark.parametrize("third", ["2,500.0", "1O"])
def test_what_gdal_would_misread_in_an_ascii_grid_is_refused(third, here):
    with pytest.raises(gi.InputError, match=f"holds '{third}'"):
        fire_over(ascii_grid("-9999", third))
