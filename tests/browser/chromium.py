"""Finds a Chromium to drive. As a program, it exits 1 when there is none."""

import os
import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_UNWANTED = (
    *("WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup", "WebUIReloadButton", "InitialWebUI"),
    "PreloadTopChromeWebUI",
    # This list replaces Playwright's own, of which these matter here.
    *("PaintHolding", "MediaRouter", "OptimizationHints", "NetworkTimeServiceQuerying", "PreconnectToSearch"),
    *("AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose", "HttpsUpgrades", "AimEnabled"),
)


def executable(playwright):
    """Return $CHROMIUM, the system's browser, or the one that Playwright downloads."""
    found = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)
    return found or playwright.chromium.executable_path


def launch(playwright):
    """Start a headless browser that talks to nobody but the test's server."""
    no_lookups = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    # Without a GPU, emulating one is slower than drawing in software. And each window would start processes for an
    # address bar that nobody sees.
    lean = ["--disable-gpu", f"--disable-features={','.join(_UNWANTED)}"]
    return playwright.chromium.launch(
        executable_path=executable(playwright), args=[no_lookups, "--disable-quic", *lean]
    )


if __name__ == "__main__":
    with sync_playwright() as running:
        sys.exit(not Path(executable(running)).exists())
