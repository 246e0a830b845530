"""Check that the `heaterweb` command given as the argument serves styled pages and issues signed PDF/A files.

It works in the current folder, and needs pdfsig and verapdf on PATH.
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

fetch = build_opener(ProxyHandler({})).open


def require(condition: object, message: str) -> None:
    if not condition:
        sys.exit(message)


def output(*command: str | Path) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False).stdout


def check_pages(heaterweb: str) -> None:
    with subprocess.Popen([heaterweb, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            announced = re.search(r"http://\S+", server.stdout.readline())
            require(announced, "The server did not start.")
            page = fetch(urljoin(announced[0], "/accounts/login/"), timeout=60).read().decode()
            require("Sign in" in page, "The sign-in page is not served.")
            linked = re.findall(r'(?:href|src)="(/static/[^"]+)"', page)
            require(any(path.endswith(".css") for path in linked), "The sign-in page has no style sheet.")
            static = Path(__file__).parents[1] / "static"
            shipped = [f"/static/{file.relative_to(static)}" for file in static.rglob("*") if file.is_file()]
            for path in {*linked, *shipped}:
                served = fetch(urljoin(announced[0], path), timeout=60)
                require(served.url.endswith(path), f"{path} is not served.")
        finally:
            server.terminate()
    print("The pages and their static files are served.")


def check_pdfs(heaterweb: str) -> None:
    subprocess.run([heaterweb, "demo"], stdout=subprocess.DEVNULL, check=True)
    subprocess.run([heaterweb, "export", "exported"], check=True)
    pdfs = sorted(Path("exported").rglob("*.pdf"))
    counts = []
    for pdf in pdfs:
        report = output("pdfsig", "-nocert", pdf)  # Its exit status is 0 for a tampered file too.
        counts.append(report.count("Signature is Valid"))
        whole = "- Total document signed" in report
        require(whole and counts[-1] == report.count("Signature Validation:"), f"pdfsig refuses {pdf}:\n{report}")
    require(3 in counts, "No exported PDF has three valid signatures.")
    report = output("verapdf", "--flavour", "3b", *pdfs)
    require(report.count('isCompliant="true"') == len(pdfs), f"veraPDF refuses a PDF:\n{report}")
    print(f"pdfsig and veraPDF pass {len(pdfs)} PDFs, {counts.count(3)} of them with three signatures.")


def check_data(heaterweb: str) -> None:
    """The worked examples, the catalogues and the font check are in the package too."""
    for command in ("validate", "fonts"):
        subprocess.run([heaterweb, command], stdout=subprocess.DEVNULL, check=True)
    case = Path(__file__).parents[1] / "examples" / "radiant-coil.json"
    for language, words in (("fr", "Épaisseur"), ("zh", "最小厚度")):
        require(words in output(heaterweb, "calc", case, "--lang", language), f"The sheet is not in {language}.")
    print("The validation record holds, and sheets are in French and Chinese.")


if __name__ == "__main__":
    os.environ["HEATERWEB_DATA_DIR"] = str(Path("data").absolute())
    check_pages(sys.argv[1])
    check_pdfs(sys.argv[1])
    check_data(sys.argv[1])
