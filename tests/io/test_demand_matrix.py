import pytest

from perp_core.io.demand_matrix import read_matrix, read_percents, read_profile
from perp_core.model import Place
from perp_core.network.explicit import ExplicitNetwork
from tests.io.saving import refusal, saved


@pytest.mark.parametrize(
    "text",
    [
        "From,To,Trips a day\nA,B,1200\nB,A,2.5\nA,A,9\nB,C,0\n",
        ",A,B\nA,,1200\nB,2.5,-\n",
        "Daily trips\nfrom / to;A;B;Total\nA;9;1.200;1.209\nB;2,5;0;2,5\nTotal;11,5;1.200;1.211,5\n",
    ],
)
def test_long_and_square_matrices_agree(tmp_path, text):
    assert read_matrix(saved(tmp_path, text)) == {("A", "B"): 1200, ("B", "A"): 2.5}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("origin,destination,trips\nA,B,1\nA,B,2\n", "row 3, column 'trips': 'A' to 'B' is listed twice"),
        ("origin,destination,trips\nA,B,-1\n", "must be a number from 0"),
        ("origin,destination,trips\nA,B,0\n", "no trips"),
        ("origin,destination\nA,B\n", "no column for trips"),
        (",A,Z\nA,0,1\nB,1,0\n", "row 1, column 'Z': Unknown place 'Z'"),
    ],
)
def test_a_bad_matrix_is_refused(tmp_path, text, message):
    network = ExplicitNetwork([], [Place("A"), Place("B")], {})
    assert message in refusal(read_matrix, saved(tmp_path, text), network)


@pytest.mark.parametrize("label", ["{0}", "{0:02}:00", "{0:02}:00-{1:02}:00"])
def test_a_profile_is_ordered_by_its_hours(tmp_path, label):
    rows = "".join(f"{label.format(hour, hour + 1)},{hour + 50.4}%\n" for hour in reversed(range(24)))
    path = saved(tmp_path, "Hour,Speed\n" + rows)
    assert read_profile(path) == pytest.approx([hour + 50.4 for hour in range(24)])
    assert read_percents(path) == tuple(range(50, 74))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("value\n" + "1\n" * 23, "24 rows"),
        ("value\n" + "0\n" * 24, "0 in every hour"),
        ("value\n" + "0.8\n" * 24, "looks like fractions"),
        ("hour,value\n" + "".join(f"{hour},9\n" for hour in range(1, 25)), "'24' must be a whole hour"),
        ("hour,value\n" + "3,9\n" * 24, "hour 3 is listed twice"),
    ],
)
def test_a_bad_profile_is_refused(tmp_path, text, message):
    assert message in refusal(read_percents, saved(tmp_path, text))
