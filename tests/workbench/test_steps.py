"""From the start page and ordinary workbooks to a report, in a real browser."""

import re

import openpyxl
import pytest
from playwright.sync_api import expect

import popmod
from tests.support import simulated
from tests.support.common import SCENARIOS
from tests.workbench.conftest import download, explored, settled, totals, type_in

# What a page shows if it shows a key, a command or an option.
TECHNICAL = re.compile(r"`|(?<![\w-])--[a-z]|\b[a-z]+_[a-z_]+\b|popmod (fit|run|plan)|\w: \{")


def workbook(path, title, header, rows):
    book = openpyxl.Workbook()
    for row in ([title], [], header, *rows):
        book.active.append(row)
    book.save(path)
    return path


@pytest.fixture
def surveyed(tmp_path):
    harvest, surveys = simulated.simulate(5, years=9, process_error=True)
    taken, seen = ([[round(cell) for cell in row] for row in rows] for rows in (harvest, surveys))
    columns = [
        "Year",
        "Population estimate",
        "SE",
        "Fawns classified",
        "Does classified",
        "Bucks classified",
    ]
    return (
        workbook(
            tmp_path / "unit 7.xlsx", "Simulated take", ["Year", "Bucks", "Antlerless"], taken[:-1]
        ),
        workbook(tmp_path / "December.xlsx", "Simulated", columns, seen[:-1]),
        taken[-1],
        seen[-1],
    )


class User:
    """Counts clicks, and checks after each that nothing technical is shown."""

    def __init__(self, page, folder):
        self.page, self.clicks, self._folder = page, 0, folder

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        self._clicked()

    def add(self, *files):
        with self.page.expect_file_chooser() as chooser:
            self.page.locator("label.button:visible").click()
        chooser.value.set_files(files)
        self._clicked()

    def _clicked(self):
        self.clicks += 1
        settled(self.page)
        self.page.screenshot(path=self._folder / f"{self.clicks}.png")
        expect(self.page.locator("#problem")).to_be_hidden()
        assert not TECHNICAL.findall(self.page.locator("body").inner_text())
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    def reaches_a_report(self, species, files):
        self.click(species)
        for file in files:
            self.add(file)
        for name in ("Next: the herd's rates", "Next: fit", "Fit the herd", "Next: plan the hunt"):
            self.click(name)
        expect(self.page.get_by_text("only a suggestion")).to_be_visible()
        self.click("Solve for the objective")
        expect(self.page.locator("#solved")).to_contain_text("the chance of meeting it in")
        self.click("Next: the report")
        paper = self.page.frame_locator("#paper").locator("body")
        expect(paper).to_contain_text("Proposed quotas")
        assert not TECHNICAL.findall(paper.inner_text())
        assert self.clicks <= 12


def test_a_surveyed_herd_from_workbooks_to_a_report_and_on_to_next_year(
    page, surveyed, tmp_path, cli
):
    harvest, surveys, new_harvest, new_survey = surveyed
    user = User(page, tmp_path)
    with explored(page):
        user.reaches_a_report("Mule deer", [harvest, surveys])
        type_in(page, "Agency", "Game & Fish <b>")
        expect(page.frame_locator("#paper").locator("header")).to_contain_text("Game & Fish <b>")
        saved = tmp_path / "saved.yaml"
        saved.write_bytes(download(page, "Download scenario").read_bytes())
        rerun = cli("run", saved, "--format", "json").tables["summary"]
        assert totals(page) == [f"{row['total']:,.0f}" for row in rerun]

        refitted = cli("fit", saved, "--format", "json").tables["reconstruction"]
        last = next(r for r in refitted if (r["year"], r["measure"]) == (2018, "total"))
        assert f"{last['value']:,.0f}" == totals(page)[0]

        address, shown = page.url, totals(page)
        reopened = page.context.new_page()
        page.close()
        user.page = page = reopened
        page.goto(address)
        settled(page)
        assert totals(page) == shown

        user.click("Start page")
        user.add(saved)
        assert totals(page) == shown
        user.click("Data")
        for at, (name, row) in enumerate(
            (("Harvest", new_harvest), ("Surveys or collars", new_survey))
        ):
            page.get_by_role("button", name="Add a row").nth(at).click()
            settled(page)
            for letter, value in zip("ABCDEF", row, strict=False):
                type_in(page, f"{name}, cell {letter}10", str(value))
        expect(page.locator("#data-shown .block")).to_contain_text(f"{new_survey[1]:,}")
        for name in ("Fit", "Fit the herd", "Next: plan the hunt"):
            user.click(name)
        expect(page.locator("#quotas tbody th").first).to_have_text("2020")
        assert popmod.load(download(page, "Download scenario")).start_year == 2019


def test_a_herd_with_jaws_alone_from_workbooks_to_a_report(page, tmp_path):
    files = []
    for name in ("harvest", "ages"):
        lines = (SCENARIOS / f"simulated-whitetail-{name}.csv").read_text().splitlines()
        rows = [[int(cell) for cell in line.split(",")] for line in lines[-8:]]
        files.append(
            workbook(tmp_path / f"sheet {len(files)}.xlsx", "Simulated", lines[1].split(","), rows)
        )
    with explored(page):
        User(page, tmp_path).reaches_a_report("White-tailed deer", files)


def test_a_bad_cell_is_marked_and_corrected_and_each_unit_has_its_own_rows(page, write):
    rows = "".join(
        f"{unit},{2020 + at},{40 + at},{does}\n"
        for unit, does in (("North", 10), ("South", 70))
        for at in range(4)
    )
    table = write("kill.csv", "Unit,Year,Bucks,Antlerless\n" + rows.replace("41,10", "4l,10"))
    with explored(page) as server:
        page.locator("#start input").set_input_files(table)
        page.get_by_role("button", name="Mule deer", exact=True).press("Enter")
        expect(page.get_by_label("kill.csv, cell C3")).to_have_attribute("aria-invalid", "true")
        type_in(page, "kill.csv, cell C3", "41")
        expect(page.locator(".sheet thead")).to_contain_text("bucks")
        page.get_by_label("Unit", exact=True).select_option("South")
        settled(page)
        south = popmod.load(download(page, "Download scenario"))
        assert south.harvest_history[2021] == {"bucks": 41, "antlerless": 70}
        assert south.name == "Mule deer, South"
        page.get_by_role("button", name="Quit").click()
        assert server.wait(30) == 0


def test_a_cancelled_fit_leaves_no_result_and_kept_plans_are_compared(page, surveyed):
    with explored(page):
        page.get_by_role("button", name="Mule deer", exact=True).click()
        settled(page)
        page.locator("#data input[type=file]").set_input_files(surveyed[:2])
        expect(page.locator("section.table")).to_have_count(2)
        for name in ("Fit", "Fit the herd", "Cancel"):
            page.get_by_role("button", name=name, exact=True).click()
        settled(page)
        expect(page.locator("#fit-shown")).to_be_empty()
        page.get_by_role("button", name="Plan", exact=True).click()
        expect(page.locator("#results .warnings")).to_contain_text("Go to Fit first")

        page.get_by_role("button", name="Keep this plan").click()
        settled(page)
        unhunted = totals(page)[-1]
        type_in(page, "Antlerless quota in 2019", "900")
        assert totals(page)[-1] != unhunted
        for final in (unhunted, totals(page)[-1]):
            expect(page.locator("#compared")).to_contain_text(final)
