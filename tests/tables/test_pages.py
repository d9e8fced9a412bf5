"""A page is told from plain text by its table, and not by how it opens."""

import pytest

import popmod
from tests.support.workbooks import CASES

TABLE = "<TABLE><tr><td>age<td>nx<tr><td>0<td>100<tr><td>1<td>60<tr><td>2<td>20</TABLE>"
TEXT = "age,nx\n0,100\n1,60\n2,20\n"


def e0(path):
    return popmod.lifetable(path)["statistics"]["e0"][0]


@pytest.mark.parametrize("name", ["pre_h2.xls", "pre_text.xls"])
def test_a_page_that_opens_with_a_heading(name):
    assert e0(CASES / "web-page-xls" / name) == pytest.approx(450 / 200 - 0.5)


@pytest.mark.parametrize(
    "text",
    [
        "Deer, by age\nUnit 7, 2020\n" + TABLE,
        "<script>a = [1, 2];</script>\n\t<center>\n\t" + TABLE,
        "Warning: undefined index<br>" + TABLE,
        "MIME-Version: 1.0\nContent-Type: text/html\n"
        "Content-Transfer-Encoding: quoted-printable\n\n" + TABLE.replace("100", "10=\n0"),
        "<!-- exported -->\n" + TEXT,
        "<!-- <table><tr><td> -->\n" + TEXT,
        "<div>Deer</div>\n" + TEXT,
        '<?xml version="1.0"?>\n' + TEXT,
        "<header>\n" + TEXT,
        "age,nx,notes\n0,100,<table><tr><td>x</table>\n1,60,\n2,20,\n",
        'age,nx,notes\n0,100,"see\n<table><tr><td>x</table>"\n1,60,\n2,20,\n',
    ],
)
def test_a_page_or_a_text_whatever_it_opens_with(write, text):
    assert e0(write("t.xls", text)) == pytest.approx(1.3)
