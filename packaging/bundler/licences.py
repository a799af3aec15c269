"""Gathers the licence of every file in the bundle. A file with no known owner stops the build."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.metadata import Distribution, distribution, distributions, version
from pathlib import Path
from typing import Any

from bundler.errors import BundleError

TEXTS = Path(__file__).parent / "licences"
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice|^authors", re.IGNORECASE)
_GPL = re.compile(r"\bA?GPL|GNU (Affero )?General")
# Qt's wheels come with no licence files.
_QT = {"pyside6_essentials", "shiboken6"}
Record = dict[str, Any]


@dataclass(frozen=True)
class Part:
    name: str
    version: str
    terms: str
    files: dict[str, Path]
    """The texts of its licence, by the names to give them."""


def write(folder: Path, sources: Iterable[Path], ours: list[Path]) -> None:
    """Fill `folder` for a bundle made of `sources`. Those under the folders `ours` are our own."""
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(TEXTS, folder / "texts", ignore=shutil.ignore_patterns("INDEX.txt"))
    rows = []
    for part in parts(one for one in sources if not any(map(one.is_relative_to, ours))):
        for name, source in part.files.items():
            target = folder / part.name / name
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
        rows.append(f"{part.name:<22} {part.version:<20} {part.terms}")
    text = (TEXTS / "INDEX.txt").read_text(encoding="utf-8")
    qt = version("PySide6_Essentials")
    index = text.format(parts="\n".join(rows), qt=qt, crates="\n".join(_crates()))
    (folder / "INDEX.txt").write_text(index, encoding="utf-8")


def parts(sources: Iterable[Path]) -> list[Part]:
    owners = {
        Path(str(file.locate())).resolve(): package
        for package in distributions()
        for file in package.files or ()
    }
    packages = {distribution("pyinstaller")}  # its loader is in each program
    found, conda = [_python()], _conda_owners(Path(sys.base_prefix))
    for source in sources:
        if package := owners.get(source.resolve()):
            packages.add(package)
        elif record := conda.get(source.resolve()):
            found.append(of_conda_package(record))
        elif not _is_pythons(source):
            found.append(of_system_library(source))
    by_name = {part.name: part for part in [*found, *map(of_package, packages)]}
    return sorted(by_name.values(), key=lambda part: part.name.lower())


def of_package(package: Distribution) -> Part:
    name, terms = package.name, _terms(package)
    files = {
        "/".join(part for part in file.parts if not _is_wrapping(part)): Path(str(file.locate()))
        for file in package.files or ()
        if (_LICENCE_FILE.search(file.name) or "licenses" in file.parts[:2])
        and file.suffix not in (".py", ".pyc", ".pyi")
    }
    if name.lower() in _QT:
        terms = "LGPL-3.0-only"
        files = {text: TEXTS / text for text in ("LGPL-3.0.txt", "GPL-3.0.txt")}
    elif name.lower() == "pyinstaller":
        terms = "Loader: GPL-2.0-or-later WITH Bootloader-exception. Hooks: Apache-2.0"
    elif all(map(_GPL.search, terms.split(" OR "))):
        raise BundleError(f"{name} is under the GPL ({terms}). Add it to LEFT_OUT in contents.py.")
    if not files:
        raise BundleError(f"{name} is in the bundle, and its wheel has no licence file.")
    return Part(name, package.version, terms, files)


def _conda_owners(prefix: Path) -> dict[Path, Record]:
    """A Python from conda has its libraries, such as OpenSSL, as packages of their own."""
    records = [json.loads(file.read_bytes()) for file in prefix.glob("conda-meta/*.json")]
    return {
        (prefix / name).resolve(): record
        for record in records
        if record["name"] != "python"
        for name in record["files"]
        if re.search(r"\.(dll|dylib|so[.\d]*)$", name)
    }


def of_conda_package(record: Record) -> Part:
    name, terms = record["name"], record["license"]
    folder = Path(record["extracted_package_dir"], "info", "licenses")
    files = {one.relative_to(folder).as_posix(): one for one in folder.rglob("*") if one.is_file()}
    if not files and terms != "blessing":  # SQLite's, which is in the public domain
        raise BundleError(f"{name} is in the bundle, and its licence is not in {folder}.")
    return Part(name, record["version"], terms, files)


def of_system_library(library: Path) -> Part:
    """Ask the system's package manager. Debian may know the file under /lib or /usr/lib."""
    real = str(library.resolve())
    for path in (real, real.removeprefix("/usr")):
        if answer := _ask("dpkg-query", "--search", path):
            package = answer.partition(": ")[0]
            name = package.partition(":")[0]
            notice = Path("/usr/share/doc", name, "copyright")
            cited = re.findall(r"/usr/share/common-licenses/[\w.-]*\w", notice.read_text("utf-8"))
            files = {one.name: one for one in [notice, *map(Path, cited)] if one.is_file()}
            release = _ask("dpkg-query", "--show", "--showformat=${Version}", package)
            return Part(name, release, "See its copyright file", files)
    if texts := _ask("rpm", "--query", "--licensefiles", "--file", real).splitlines():
        answer = _ask("rpm", "--query", "--queryformat=%{NAME} %{VERSION} %{LICENSE}", "-f", real)
        name, release, terms = answer.split(" ", 2)
        return Part(name, release, terms, {Path(text).name: Path(text) for text in texts})
    raise BundleError(
        f"The licence of {library} cannot be found. "
        "Build with the system's own Python, or with one from python.org."
    )


def _python() -> Part:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        for text in (Path(folder, "LICENSE.txt"), Path(folder, "LICENSE_PYTHON.txt")):
            if text.exists():
                return Part("Python", platform.python_version(), "PSF-2.0", {"LICENSE.txt": text})
    raise BundleError(f"The Python in {sys.base_prefix} has no LICENSE.txt.")


def _is_pythons(source: Path) -> bool:
    if source.name == "base_library.zip" or source.name.startswith("libpython"):
        return True
    # On Linux, Python's prefix may be /usr, which holds everything else too.
    home = sysconfig.get_path("stdlib") if sys.platform == "linux" else sys.base_prefix
    return source.resolve().is_relative_to(Path(home).resolve())


def _is_wrapping(folder: str) -> bool:
    return folder.endswith(".dist-info") or folder == "licenses"


def _terms(package: Distribution) -> str:
    stated = package.metadata.get_all("License-Expression") or package.metadata.get_all("License")
    if stated and "\n" not in stated[0]:
        return str(stated[0])
    classifiers = package.metadata.get_all("Classifier") or []
    named = [one.rpartition(" :: ")[2] for one in classifiers if one.startswith("License ::")]
    return " OR ".join(named) or "See its licence files"


def _crates() -> list[str]:
    """The Rust libraries inside python-calamine, from the bill of materials in its wheel."""
    files = distribution("python-calamine").files or []
    bills = [json.loads(file.read_binary()) for file in files if file.parent.name == "sboms"]
    crates = [crate for bill in bills for crate in bill.get("components", [])]
    return [describe_crate(crate) for crate in crates if crate.get("scope") != "excluded"]


def describe_crate(crate: Record) -> str:
    """A line of the index, which admits it if the notice that the terms call for is not at hand."""
    terms = " AND ".join(one.get("expression", "") for one in crate.get("licenses", []))
    line = f"  {crate['name']:<20} {crate['version']:<12} {terms}"
    notices = (TEXTS / "inside-python-calamine.txt").read_text(encoding="utf-8")
    is_apache_enough = "Apache-2.0" in terms and " AND " not in terms
    if is_apache_enough or f"\n{crate['name']} " in notices:
        return line
    return f"{line}. By {crate.get('author', 'its authors')}. Its own notice is not included."


def _ask(*command: str) -> str:
    if not shutil.which(command[0]):
        return ""
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    return "" if done.returncode else done.stdout.strip()
