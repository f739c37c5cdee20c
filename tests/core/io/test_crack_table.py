"""Tables of cracks, as spreadsheets save them."""

import numpy as np
import pytest

from genmesh import MeshError
from genmesh.cracks import Segment
from genmesh.geometry.attitude import normal_of, strike_and_dip
from genmesh.io.crack_table import read_crack_table


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (path := tmp_path / "cracks.csv").write_bytes(text.encode(encoding))
        return read_crack_table(path)

    return read


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("x1,y1,x2,y2\n0.5,-1,2,1250\n", "utf-8-sig"),
        ("sep=;\r\nRisse\r\n\r\nX1 [m];Y1 [m];X2 [m];Y2 [m];\r\n0,5;-1;2;1250;\r\n;;;;", "cp1252"),
        ('"x0"\t"y0"\t"x1"\t"y1"\r"0,5"\t−1\t2\t1,25E+03', "utf-16"),
        ("# FID,START_X,START_Y,END_X,END_Y\n7, 0.5, -1, 2, 1250", "utf-8"),
        ("# x1 x2 y1 y2\n  .5   2  -1 1250", "utf-8"),
        ("0.5,-1,2,1250", "utf-8"),
        ("x1;y1;x2;y2\nm;m;m;m\n0,5;-1;2;1.250,0", "utf-8"),
        ('id,x1,y1,x2,y2\n# a remark\n#1,0.5,-1,2,"1,250.00"', "utf-8"),
    ],
)
def test_each_way_of_saving_gives_the_same_segment(read, text, encoding):
    assert read(text, encoding) == [("", Segment((0.5, -1), (2, 1250)))]


@pytest.mark.parametrize(
    ("columns", "values"),
    [
        ("nx,ny,nz,radius", "1,0,1,2"),
        ("strike,dip,r", "0,45,2"),
        ("Dip,Dip direction,diameter", "45,90,4"),
    ],
)
def test_a_disc_that_strikes_north_dips_east(read, columns, values):
    ((name, disc),) = read(f"name,x,y,z,{columns}\nSüd,1,2,3,{values}", "cp1252")
    assert (name, disc.centre, disc.radius) == ("Süd", (1, 2, 3), 2)
    assert np.allclose(disc.frame[1][2], np.array([1, 0, 1]) / 2**0.5)


def test_strike_and_dip_are_those_of_either_normal():
    for sign in 1, -1:
        assert strike_and_dip(sign * normal_of(250, 35)) == (250, 35)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x1,y1,x2,y2\n0,0,1,1\n0,0,#REF!,1", "line 3: x2 is '#REF!'"),
        ("x1,y1,x2,y2\n0,,1,1", "line 2: y1 is empty"),
        ("x1,y1,x2,y2\n0,5,0,1,1", "5 values for 4 columns"),
        ('x1,y1,x2,y2\n0.5,0,"1,250",1', "may be 1250 or 1.25"),
        ("x1;y1;x2;y2\n0;0;1.250;1", "may be 1250 or 1.25"),
        ("x1,y1,x2,y2\n1,1,1,1", "line 2: the segment has no length"),
        ("x1,y1,z1,x2,y2\n0,0,0,1,1", "no line names the columns"),
        ("name,x1,y1,x2,y2\na,0,0,1,1\nTotal,0,0,1,1", "line 3: it is a row of totals"),
        ("x1,y1,x2,y2\n0,0,1,1\n#REF!,0,1,1", "line 3: x1 is '#REF!'"),
        ("x1,y1,x2,y2", "no rows"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(read, text, cause):
    with pytest.raises(MeshError, match=cause):
        read(text)
