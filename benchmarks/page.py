"""Take a synthetic campus through `fairlot app` in Chromium: python benchmarks/page.py [PEOPLE [COURSES]]

For each step it prints the seconds until the page shows the result. While a step works, the first page is fetched ten
times a second, and the slowest answer is printed too.
"""

import shutil
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager

from campus import campus
from playwright.sync_api import Page, sync_playwright


def tables(people: int, courses: int) -> dict[str, str]:
    instance = campus("quota", people, courses)
    rows = [[name, *agent["ranking"]] for name, agent in instance["agents"].items()]
    header = ["Name", *(f"Choice {k}" for k in range(1, len(rows[0])))]
    return {
        "items": "Course,Seats\n" + "\n".join(f"{item},{seats}" for item, seats in instance["items"].items()),
        "choices": "\n".join(map(",".join, [header, *rows])),
    }


@contextmanager
def timed(name: str, tab: Page, address: str, until: str) -> Iterator[None]:
    done, waits, start = threading.Event(), [0.0], time.perf_counter()

    def fetch() -> None:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        while not done.wait(0.1):
            asked = time.perf_counter()
            opener.open(address).read()
            waits.append(time.perf_counter() - asked)

    threading.Thread(target=fetch, daemon=True).start()
    yield
    tab.get_by_text(until).first.wait_for()
    done.set()
    print(f"{name:<24} {time.perf_counter() - start:6.1f} s   slowest answer meanwhile {max(waits):.2f} s", flush=True)


def walk(tab: Page, address: str, files: dict[str, str]) -> None:
    def drop(field: str) -> None:
        with tab.expect_navigation():
            tab.set_input_files(f"#{field}", {"name": "a.csv", "mimeType": "text/csv", "buffer": files[field].encode()})

    tab.goto(address + "lottery/files")
    drop("items")
    with timed("Read the files", tab, address, "chose among"):
        drop("choices")
    with timed("Show them again", tab, address, "chose among"):
        tab.reload()
    tab.goto(address + "lottery/rules")
    tab.fill("#quota", "4")
    with timed("Save the rules", tab, address, "Nothing is drawn yet"):
        tab.keyboard.press("Enter")
    with timed("Find the lottery", tab, address, "Promised"):
        tab.get_by_role("button", name="Find the lottery").click()
    tab.goto(address + "lottery/publish")
    tab.fill("#title", "Campus")
    tab.fill("#moment", "2999-01-01T12:00")
    with timed("Publish", tab, address, "ready to publish"):
        tab.get_by_role("button", name="Lock").click()
    tab.goto(address + "lottery/draw")
    tab.fill("#seed", "1")
    with timed("Draw", tab, address, "got a seat"):
        tab.keyboard.press("Enter")
    tab.fill("#who", files["choices"].splitlines()[-1].split(",")[0])
    with timed("Look someone up", tab, address, "Showing 1 of"):
        tab.keyboard.press("Enter")


def main(people: int = 5000, courses: int = 200) -> None:
    files = tables(people, courses)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        app = subprocess.Popen(["fairlot", "app", folder, "--no-browser"], stdout=subprocess.PIPE, text=True)
        try:
            tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            tab.set_default_timeout(600_000)
            walk(tab, app.stdout.readline().strip(), files)
        finally:
            app.terminate()
            app.wait()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
