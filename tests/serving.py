"""Starting the real page, and a real Chromium."""

import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
WITH_A_LIFETIME = """import sys, wigglewell.cli.main, wigglewell.explore.server
wigglewell.explore.server.TOKEN_S = {}
sys.exit(wigglewell.cli.main.main(sys.argv[1:]))"""


@contextmanager
def served(*arguments, token_s=300, **options):
    """Gives the server's process, and the page's address."""
    command = [sys.executable, "-c", WITH_A_LIFETIME.format(token_s), "explore", "--no-browser", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            yield server, re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.terminate()


@contextmanager
def chromium():
    """The system's, or else the one that `playwright install chromium` brings."""
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)
