import openpyxl
import pytest

from tests.support.common import small

DEER = {"bucks": {"males": "1.5+"}, "antlerless": {"females": "all", "males": 0.5}}


@pytest.fixture
def saved(write, tmp_path):
    def file(table):
        if isinstance(table, str):
            return write("t.csv", table.replace("|", "\n") + "\n")
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, text in table.items():
            sheet = book.create_sheet(name)
            for line in text.split("|"):
                sheet.append(line.split(","))
        book.save(tmp_path / "t.xlsx")
        return str(tmp_path / "t.xlsx")

    return file


@pytest.fixture
def read(saved):
    def scenario(key, table, more=None, **options):
        source = {"file": saved(table), **options}
        return small(hunt_categories=DEER, harvest=None, **{key: source}, **(more or {}))

    return scenario
