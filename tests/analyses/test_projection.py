"""One-sex projections."""

import numpy as np

import popmod

AGES = [0, 1, 2, 3]


def test_the_year_of_stability_is_when_shares_stop_changing():
    columns = {"age": AGES, "nx": [100, 0, 0, 0], "px": [0.5, 0.8, 0.8, 0], "mx": [0, 0.5, 1, 1]}
    result = popmod.project(columns, 60, tolerance=0.001)
    shares = result["population"].array("proportion").reshape(-1, 4)
    moving = (np.abs(np.diff(shares, axis=0)) > 0.001 * shares[1:]).any(axis=1)
    assert result["statistics"]["stable_year"] == [np.flatnonzero(moving)[-1] + 2]
    cycling = popmod.project(columns | {"mx": [0, 0, 0, 3]}, 5)
    assert cycling["statistics"]["stable_year"] == [None]
