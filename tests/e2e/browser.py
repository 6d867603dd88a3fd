"""Opens a report in headless Chromium."""
import html
import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--window-size=1400,900",
]

PROBE = """<script>
const errors = [];
addEventListener("error", (event) => errors.push(event.message));
addEventListener("securitypolicyviolation", (event) => errors.push(event.blockedURI));
const all = (selector) => [...document.querySelectorAll(selector)];
const visible = (selector) => all(selector).filter((e) => e.getClientRects().length).map((e) => e.textContent);
const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
const set = (id, value) => Object.assign(all(id)[0], {value}).dispatchEvent(new Event("input"));
addEventListener("load", () => {
  const answer = document.createElement("samp");
  try {
    answer.textContent = JSON.stringify({value: (() => { STATEMENTS })(), errors});
  } catch (error) {
    answer.textContent = JSON.stringify({errors: [String(error)]});
  }
  document.body.replaceChildren(answer);
});
</script>"""


def evaluate(report, statements, fragment=""):
    """Runs JavaScript in a copy of the page, away from its project, and gives what it returns."""
    chromium = shutil.which("chromium")
    assert chromium, "the tests need chromium"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        page = Path(folder) / "page.html"
        page.write_text(report.read_text().replace("</head>", PROBE.replace("STATEMENTS", statements) + "</head>"))
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        command = [chromium, *FLAGS, *as_root, f"--user-data-dir={folder}/profile", "--dump-dom"]
        done = subprocess.run([*command, page.as_uri() + fragment], capture_output=True, text=True, timeout=300)
    match = re.search(r"<body><samp>(.*)</samp>", done.stdout, re.S)
    assert match, done.stderr
    answer = json.loads(html.unescape(match[1]))
    assert answer["errors"] == []
    return answer["value"]
