#!/usr/bin/env python3
"""Take one blade through the operator page in Chromium, as an operator would.

Usage: operator_page.py BINARY [--screenshots DIR]

The page is the one embedded in the binary, and the browser is Debian's `chromium`.
The blade's serial number is full of markup, which must stay text wherever it is shown.
"""

import argparse
import contextlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from checking import CheckError, require
from playwright.sync_api import (
    ConsoleMessage,
    Dialog,
    Error,
    Locator,
    Page,
    Request,
    Route,
    expect,
    sync_playwright,
)

SOURCE = Path(__file__).resolve().parents[2]
MODEL = SOURCE / "config/parts/coupon.csv"
# Read as markup, in text or within an attribute, it makes an element named `injected`.
SERIAL = (
    "A-7 \"'><img name=injected src=x onerror=alert(1)>\n"
    "</title><script name=injected>alert(2)</script>\n"
    "&amp; <b name=injected>50%</b> #?\\"
)
OTHER_SERIAL = "B-1041"
STEP_TIMEOUT_MS = 20_000
CYCLE_TIMEOUT_MS = 120_000
# The simulated cell scans in real time, and the browser draws its 3D view in software.
BROWSER_NICENESS = 15


@contextlib.contextmanager
def service(binary: str, scratch: Path) -> Iterator[str]:
    """Run the simulated cell with approval on, and give its origin."""
    machine, log = scratch / "machine.toml", scratch / "log"
    settings = (SOURCE / "config/simulated.toml").read_text()
    machine.write_text(f"{settings}\n[service]\napproval = true\ncorrect = false\n")
    command = [binary, "run", "--simulate", "--ideal", "--listen", "127.0.0.1:0"]
    command += ["--data", str(scratch / "data"), "--config", str(machine)]
    with (
        log.open("w") as errors,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors) as process,
    ):
        try:
            line = process.stdout.readline().decode() if process.stdout else ""
            found = re.search(r"listening on (http://[\d.:]+)", line)
            if not found:
                raise CheckError("the service did not start")
            yield found[1]
        except BaseException:
            print(log.read_text(), file=sys.stderr)
            raise
        finally:
            process.terminate()


class Panel:
    """The page on a touch panel, and whatever it does that it must not."""

    def __init__(self, page: Page, origin: str, screenshots: Path | None) -> None:
        self.page, self.origin, self.screenshots = page, origin, screenshots
        self.errors: list[str] = []
        self.alerts: list[str] = []
        self.requests: list[Request] = []
        page.set_default_timeout(STEP_TIMEOUT_MS)
        page.on("console", self._logged)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("dialog", self._alerted)
        page.on("request", lambda request: self.requests.append(request))

    def _logged(self, message: ConsoleMessage) -> None:
        if message.type == "error":
            self.errors.append(message.text)

    def _alerted(self, dialog: Dialog) -> None:
        self.alerts.append(dialog.message)
        dialog.dismiss()

    def shown(self, selector: str) -> Locator:
        """The matching elements of the view that is open."""
        return self.page.locator(selector).filter(visible=True)

    def tap(self, label: str, within: str = "body") -> None:
        """Touch the button or link that has this label."""
        self.shown(f"{within} :is(a, button)").get_by_text(label, exact=True).tap()

    def order(self, serial: str, label: str) -> None:
        """Fill in the form for a new job, and send it."""
        box = self.page.get_by_label("Serial number")
        box.fill(serial)
        self.tap(label)
        expect(box).to_have_value("")

    def await_heading(self, text: str) -> None:
        """Wait until the job needs a person or has ended, which must be as `text` says."""
        banner = self.shown(".prompt:not(.busy)")
        banner.wait_for(timeout=CYCLE_TIMEOUT_MS)
        expect(banner.get_by_role("heading")).to_have_text(text)

    def sees_serial(self, element: Locator, where: str) -> None:
        """Require that the element holds the serial number, letter for letter."""
        expect(element).to_be_visible()
        expect(element).to_contain_text(SERIAL)
        injected = [f.locator("[name=injected]").count() for f in self.page.frames]
        require(
            element.text_content() == SERIAL and not any(injected),
            f"the serial number is text in {where}",
        )

    def photograph(self, name: str) -> None:
        """Keep a screenshot, if they are wanted."""
        if self.screenshots:
            self.page.screenshot(path=self.screenshots / f"{name}.png")


def check_scan(panel: Panel) -> None:
    """Start the job, and watch the profile and the cloud."""
    expect(panel.shown(".prompt h1")).to_have_text("Idle")
    panel.order(SERIAL, "Start job")
    panel.sees_serial(panel.shown(".prompt .serial"), "the banner")

    caption, counts = panel.shown(".caption"), [0]
    for _ in range(3):
        expect(caption).to_have_text(re.compile(rf"^(?!{counts[-1]:,} )[\d,]+ points$"))
        counts.append(int(re.sub(r"\D", "", caption.inner_text())))
    require(counts == sorted(set(counts)), f"the cloud grows: {counts} points")
    expect(panel.shown(".stage canvas")).to_have_count(1)
    expect(panel.page.locator(".laser path")).to_have_attribute("d", re.compile("L"))
    expect(panel.shown(".axes li").first).to_have_text(re.compile(r"\d\.\d{3}"))
    panel.photograph("scan")


def check_queue(panel: Panel) -> None:
    """Queue two more jobs, and take them out again."""
    for job, serial in [(2, SERIAL), (3, OTHER_SERIAL)]:
        panel.order(serial, "Add to queue")
        if serial == SERIAL:
            panel.sees_serial(panel.shown(".queued .serial"), "the queue")
        panel.page.get_by_role("button", name=f"Abort job {job}").tap()
        if serial == SERIAL:
            panel.sees_serial(panel.shown("dialog .serial"), "the question to abort")
        panel.tap("Abort job", within="dialog")
        expect(panel.shown(".queue li")).to_have_text("No job is waiting.")


def check_names_of_cuts(panel: Panel) -> None:
    """Enter a trial in the report on its way to the page, and read the question."""
    for is_cut, name in [(False, "trial cut"), (True, "finishing cut")]:

        def with_trial(route: Route, _: Request, is_cut: bool = is_cut) -> None:
            trial = {"stock_mm": 0.05, "is_cut": is_cut}
            route.fulfill(json=route.fetch().json() | {"trial": trial})

        panel.page.route("**/report.json", with_trial)
        panel.tap("Review and approve…")
        expect(panel.shown("dialog")).to_contain_text(f"Approve the {name} of job 1?")
        expect(panel.shown("dialog")).to_contain_text("Cycle time")
        panel.photograph(name)
        panel.tap("Back", within="dialog")
        expect(panel.page.locator("dialog")).to_have_count(0)
        panel.page.unroute("**/report.json")


def check_approval(panel: Panel) -> None:
    """Look at the plan, and approve it."""
    panel.await_heading("Approval needed")
    expect(panel.shown(".scale")).to_have_count(1)
    panel.photograph("approval")
    panel.tap("Tool path")
    expect(panel.shown(".caption")).to_contain_text("ball's centre")
    panel.tap("Sections")
    expect(panel.shown(".sections .line.target")).to_have_count(2)
    panel.photograph("sections")
    check_names_of_cuts(panel)

    panel.tap("Review and approve…")
    panel.sees_serial(panel.shown("dialog .serial"), "the question to approve")
    expect(panel.shown("dialog .chip")).to_have_text("in tolerance")
    panel.photograph("question")
    sha256 = panel.shown("dialog .hash").inner_text()
    with panel.page.expect_request("**/api/jobs/1/approve") as sent:
        panel.tap("Approve", within="dialog")
    require(
        len(sha256) == 64 and sent.value.post_data_json == {"sha256": sha256},
        "the approval names the program that was shown",
    )
    panel.shown(".prompt.busy").wait_for()
    panel.await_heading("Job 1 done: in tolerance")
    expect(panel.shown("[role=tab][aria-selected=true]")).to_have_text("Result")
    panel.photograph("done")


def check_record(panel: Panel) -> None:
    """Open the job's record, its report and the blade's history."""
    panel.tap("Open record")
    panel.sees_serial(panel.shown(".facts .serial"), "the record")
    panel.photograph("record")

    panel.tap("Open report")
    report = panel.page.frame_locator("iframe").locator("body")
    expect(report).to_contain_text("Repaired and measured")
    panel.sees_serial(report.get_by_text(SERIAL).first, "the report")
    panel.photograph("report")

    panel.tap("‹ Job 1")
    panel.tap("Blade history")
    panel.sees_serial(panel.shown(".visits .serial"), "the blade's history")
    expect(panel.shown(".visits tbody tr").first).to_contain_text("Done")
    panel.photograph("blade")


def check_history(panel: Panel) -> None:
    """Search the history."""
    panel.tap("History", within="nav")
    jobs = panel.shown(".history td:first-child")
    expect(jobs).to_have_text(["3", "2", "1"])
    panel.photograph("history")
    search = panel.page.get_by_label("Search")
    search.fill(OTHER_SERIAL)
    expect(jobs).to_have_text(["3"])
    search.fill(SERIAL.splitlines()[-1])
    expect(jobs).to_have_text(["2", "1"])
    panel.page.get_by_label("State").select_option("done")
    expect(jobs).to_have_text(["1"])
    panel.sees_serial(panel.shown(".history .serial"), "the history")


def check_parts(panel: Panel) -> None:
    """Add a part by its model."""
    page = panel.page
    panel.tap("Parts", within="nav")
    page.get_by_label("Model (").set_input_files(MODEL)
    page.get_by_label("Name", exact=True).fill('Stage "3"')
    page.get_by_label("Root to tip").select_option("+x")
    page.get_by_label("Edge faces").select_option("+z")
    page.get_by_label("Chord loss limit").fill("1.5")
    panel.tap("Add part")
    answer = panel.shown(".add .notice").inner_text()
    require(answer.startswith("Added"), f"the upload is answered: {answer}")
    expect(panel.shown(".parts tr").filter(has_text='Stage "3"')).to_contain_text("1.5")
    panel.photograph("parts")


def check_conduct(panel: Panel) -> None:
    """Judge what the browser did on the way."""
    own = (f"{panel.origin}/", "data:")
    foreign = [sent.url for sent in panel.requests if not sent.url.startswith(own)]
    require(
        panel.requests and not foreign,
        f"of {len(panel.requests)} requests, those to other origins: {foreign}",
    )
    require(not panel.alerts, f"alerts: {panel.alerts}")
    require(not panel.errors, f"errors in the console: {panel.errors}")


def operate(origin: str, chromium: str, screenshots: Path | None) -> None:
    """Open the page, and go through it."""
    # Only what starts from here on inherits this, so the service keeps its priority.
    os.nice(BROWSER_NICENESS)
    expect.set_options(timeout=STEP_TIMEOUT_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--enable-unsafe-swiftshader"]
        )
        page = browser.new_page(viewport={"width": 1280, "height": 800}, has_touch=True)
        panel = Panel(page, origin, screenshots)
        try:
            page.goto(origin)
            check_scan(panel)
            check_queue(panel)
            check_approval(panel)
            check_record(panel)
            check_history(panel)
            check_parts(panel)
        except (AssertionError, CheckError, Error):
            print(f"errors in the console: {panel.errors}", file=sys.stderr)
            panel.photograph("failure")
            raise
        check_conduct(panel)


def main() -> int:
    """Run the check."""
    parser = argparse.ArgumentParser(description="Check the operator page.")
    parser.add_argument("binary", type=os.path.abspath)
    parser.add_argument("--screenshots", type=Path, metavar="DIR", help="keep some")
    args = parser.parse_args()
    try:
        chromium = shutil.which("chromium")
        if not chromium:
            raise CheckError("there is no `chromium`; install that Debian package")
        with (
            tempfile.TemporaryDirectory() as scratch,
            service(args.binary, Path(scratch)) as origin,
        ):
            operate(origin, chromium, args.screenshots)
    except (AssertionError, CheckError, Error, OSError) as error:
        print(f"failed: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
