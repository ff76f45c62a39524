"""Outside programs that show what we write."""

import json
import os
import select
import shutil
import subprocess
import time
from contextlib import contextmanager

import pytest


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return found


def office_pdfs(folder):
    """Converts each RTF file in the folder to a PDF beside it."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", "pdf", "--outdir", folder]
    subprocess.run([*command, *folder.glob("*.rtf")], check=True, capture_output=True, timeout=500)


def page_texts(pdf):
    command = [program("pdftotext"), "-layout", "-enc", "UTF-8", pdf, "-"]
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout.split("\f")[:-1]


def browser_dom(address, profile):
    """The document after the browser has run its scripts."""
    flags = ["--headless", "--no-sandbox", "--disable-background-networking", "--virtual-time-budget=5000"]
    command = [
        program("chromium", "chromium-browser"),
        *flags,
        f"--user-data-dir={profile}",
        "--dump-dom",
        address,
    ]
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8", timeout=200).stdout


class Browser:
    """A page in Chromium, driven through its DevTools pipe, so that keys and clicks are real ones."""

    _CODES = {
        "Tab": 9,
        "Enter": 13,
        "Escape": 27,
        "ArrowLeft": 37,
        "ArrowUp": 38,
        "ArrowRight": 39,
        "ArrowDown": 40,
    }

    def __init__(self, commands, answers):
        self._commands, self._answers, self._pending, self._count, self._session = (
            commands,
            answers,
            b"",
            0,
            {},
        )

    def send(self, method, **params):
        self._count += 1
        message = {"id": self._count, "method": method, "params": params, **self._session}
        os.write(self._commands, json.dumps(message).encode() + b"\0")
        while True:
            while b"\0" not in self._pending:
                assert select.select([self._answers], [], [], 120)[0], "the browser does not answer"
                assert (more := os.read(self._answers, 1 << 20)), "the browser has ended"
                self._pending += more
            text, _, self._pending = self._pending.partition(b"\0")
            if (answer := json.loads(text)).get("id") == self._count:
                assert "error" not in answer, answer
                return answer["result"]

    def open(self, address):
        target = self.send("Target.createTarget", url=address)
        self._session = self.send("Target.attachToTarget", **target, flatten=True)
        self.send("Emulation.setFocusEmulationEnabled", enabled=True)

    def value(self, script):
        return self.send("Runtime.evaluate", expression=script, returnByValue=True)["result"].get("value")

    def wait_for(self, script):
        deadline = time.monotonic() + 120
        while not self.value(script):
            assert time.monotonic() < deadline, script
            time.sleep(0.05)

    def press(self, key):
        pressed = {"key": key, "code": key, "windowsVirtualKeyCode": self._CODES[key]}
        self.send("Input.dispatchKeyEvent", type="keyDown", **pressed, text="\r" * (key == "Enter"))
        self.send("Input.dispatchKeyEvent", type="keyUp", **pressed)

    def click(self, element):
        box = self.value(f"{element}.getBoundingClientRect().toJSON()")
        at = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
        for kind in ("mousePressed", "mouseReleased"):
            self.send("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **at)


@contextmanager
def browser(address, profile):
    (theirs_in, commands), (answers, theirs_out) = os.pipe(), os.pipe()
    flags = ["--headless", "--no-sandbox", "--disable-background-networking", "--window-size=1400,900"]
    command = [program("chromium", "chromium-browser"), *flags, f"--user-data-dir={profile}"]
    # Chromium takes commands on descriptor 3, and answers on 4.
    wired = ["sh", "-c", 'exec "$@" --remote-debugging-pipe 3<&0 4>&1 0</dev/null 1>&2', "sh", *command]
    process = subprocess.Popen(wired, stdin=theirs_in, stdout=theirs_out, stderr=subprocess.DEVNULL)
    os.close(theirs_in)
    os.close(theirs_out)
    try:
        page = Browser(commands, answers)
        page.open(address)
        yield page
    finally:
        process.terminate()
        process.wait()
        os.close(commands)
        os.close(answers)
