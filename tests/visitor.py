"""One tab of a browser, used as a person would use it."""

import json
import shlex
import subprocess
import sys
from urllib.parse import urlsplit

from playwright.sync_api import expect

WAFER, RECIPE, CHIP = "What will my wafer give?", "What should I grow?", "What does my chip say?"
LANDMARKS = {WAFER: "Type a table of layers", RECIPE: "Find recipes", CHIP: "Paste your splittings"}
PATIENCE_MS, LONG_WORK_MS = 60_000, 600_000
expect.set_options(timeout=PATIENCE_MS)


class Visitor:
    """Downloads go to `folder`, where commands run too."""

    def __init__(self, page, address, folder):
        self.page, self.folder, self.faults = page, folder, []
        own = (f"http://{urlsplit(address).netloc}/", "data:", "blob:")
        page.on("request", lambda request: request.url.startswith(own) or self.faults.append(request.url))
        page.on("console", lambda message: message.type != "error" or self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("dialog", lambda dialog: self.faults.append(dialog.message))
        page.set_default_timeout(PATIENCE_MS)
        page.goto(address)
        self.sees("thin_well.csv, at 5 mV/nm")

    def shown(self, selector):
        return self.page.locator(selector).filter(visible=True)

    def text(self, words):
        return self.page.get_by_text(words).filter(visible=True)

    def sees(self, words, within_ms=PATIENCE_MS):
        expect(self.text(words).first).to_be_visible(timeout=within_ms)

    def turn_to(self, view):
        self.click(view)
        self.sees(LANDMARKS[view])

    def click(self, words):
        self.page.get_by_text(words, exact=True).filter(visible=True).click()

    def control(self, label):
        return self.page.get_by_label(label, exact=True).filter(visible=True)

    def enter(self, label, value):
        self.control(label).fill(str(value))
        self.control(label).press("Tab")

    def slider(self, label):
        return self.page.get_by_role("slider", name=label).filter(visible=True)

    def nudge(self, label, steps):
        for _ in range(abs(steps)):
            self.slider(label).press("ArrowRight" if steps > 0 else "ArrowLeft")

    def upload(self, name, content):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.shown("label.drop-zone").first.locator("input").set_input_files(file)

    def drop(self, name, text, zone=0):
        script = """([name, text]) => {
            const data = new DataTransfer();
            data.items.add(new File([text], name, {type: "text/csv"}));
            return data;
        }"""
        self.shown("label.drop-zone").nth(zone).dispatch_event(
            "drop", {"dataTransfer": self.page.evaluate_handle(script, [name, text])}
        )

    def card(self, label):
        return self.shown(f'section[aria-label="{label}"]')

    def value(self, label):
        return self.card(label).locator(".value").inner_text()

    def download(self, label):
        with self.page.expect_download(timeout=PATIENCE_MS) as started:
            self.click(label)
        started.value.save_as(path := self.folder / started.value.suggested_filename)
        return path

    def download_all(self):
        """The files of the command that is shown."""
        for label in ("input", "wafer", "setup"):
            if self.text(f"Download the {label}").count():
                self.download(f"Download the {label}")

    def pick(self, example):
        self.control("Example").select_option(label=example)

    def paste(self, text):
        self.enter("Table", text)
        self.click("Use this table")

    def is_marked(self, is_so=True):
        expect(self.shown(".outdated")).to_have_count(int(is_so))

    def commands(self):
        return [shlex.split(line)[1:] for line in self.shown("pre.command").all_inner_texts()]

    def terminal(self, *words):
        command = [sys.executable, "-m", "wigglewell", *words]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True)

    def printed(self, *words):
        return json.loads(self.terminal(*words, "--json").stdout)
