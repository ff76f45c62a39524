"""Outside programs that show what we write."""

import os
import shutil
import subprocess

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
