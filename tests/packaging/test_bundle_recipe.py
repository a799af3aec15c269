"""The choices that the bundle's recipe makes. packaging/bundle.py checks the built bundle."""

import re
import shutil
import sys
import sysconfig
import zipfile
from importlib import import_module
from importlib.metadata import Distribution
from pathlib import Path

import pytest

with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(Path(__file__).resolve().parents[2] / "packaging")
    bundle, contents, licences, start = map(
        import_module, ["bundle", "bundler.contents", "bundler.licences", "bundler.start"]
    )

SITE = Path(sysconfig.get_path("platlib"))
WHEEL = [
    "../../../bin/queuewright",
    "qw-1.dist-info/METADATA",
    "qw/__init__.py",
    "qw/__main__.py",
    "qw/__pycache__/hot.cpython-311.pyc",
    "qw/_engine__mypyc.cp311-win_amd64.pyd",
    "qw/help/page.html",
    "qw/hot.cpython-311-x86_64-linux-gnu.so",
    "qw/hot.py",
    "qw/labs/new.py",
]


def test_all_modules_and_resources_are_taken_without_being_listed():
    assert contents.modules(WHEEL) == ["qw", "qw._engine__mypyc", "qw.hot", "qw.labs.new"]
    assert contents.data(WHEEL) == ["qw-1.dist-info/METADATA", "qw/help/page.html"]


def test_the_builders_folder_is_not_given_away():
    name = "qw-1.dist-info/direct_url.json"
    assert not contents.is_wanted(name, SITE / name)


def test_the_imports_of_compiled_modules_are_found_even_if_lazy(tmp_path):
    source = tmp_path / "hot.py"
    source.write_text(
        "from __future__ import annotations\nimport heapq\nfrom . import sibling\n"
        "def late():\n    from scipy import stats\n    return import_module('scipy.special')\n"
    )
    found = contents.compiled_imports({"qw/hot.py": source, "qw/hot.abi3.so": tmp_path})
    assert found == "from scipy import stats\nimport heapq\nimport scipy.special\n"


@pytest.mark.parametrize(
    ("name", "is_wanted"),
    [
        ("PySide6/Qt/lib/libQt6Svg.so.6", True),
        ("PySide6\\Qt6Widgets.dll", True),
        ("PySide6/Qt/lib/QtGui.framework/Versions/A/QtGui", True),
        ("PySide6/Qt/plugins/platforms/libqxcb.so", True),
        ("PySide6\\plugins\\platforms\\qwindows.dll", True),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("numpy.libs/libgfortran-040039e1.so.5.0.0", True),
        # These are under the GPL alone.
        ("PySide6/Qt/lib/libQt6WaylandCompositor.so.6", False),
        ("PySide6\\Qt6VirtualKeyboard.dll", False),
        ("PySide6/Qt/lib/QtLottie.framework/Versions/A/QtLottie", False),
        ("PySide6/Qt/plugins/platforminputcontexts/libqtvirtualkeyboardplugin.so", False),
        ("PySide6/Qt/plugins/vectorimageformats/libqlottievectorimage.so", False),
    ],
)
def test_only_the_lgpl_parts_of_qt_are_taken(name, is_wanted):
    assert contents.is_wanted(name, SITE / name) is is_wanted


def test_the_desktops_own_libraries_are_left_to_it_and_no_link_dangles(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    system = ["libxcb-cursor.so.0", "libreadline.so.8", "libstdc++.so.6", "libglib-2.0.so.0"]
    binaries = [(name, f"/lib/{name}", "BINARY") for name in system]
    qt = ["PySide6/Qt/lib/libQt6Core.so.6", "PySide6/Qt/lib/libQt6Quick.so.6"]
    binaries += [(name, str(SITE / name), "BINARY") for name in qt]
    links = [(Path(name).name, name, "SYMLINK") for name in qt]
    assert contents.choose(binaries, links) == ([binaries[0], binaries[4]], links[:1])


def package(folder, terms, files=("licenses/LICENSE",)):
    info = folder / "thing-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Name: thing\nVersion: 1\n{terms}\n")
    for name in files:
        (info / name).parent.mkdir(exist_ok=True)
        (info / name).touch()
    (info / "RECORD").write_text(
        "".join(f"{info.name}/{name},,\n" for name in ["METADATA", *files])
    )
    return Distribution.at(info)


@pytest.mark.parametrize("terms", ["MIT", "LGPL-3.0-only", "MIT OR GPL-2.0-only"])
def test_a_package_brings_its_licence_files(tmp_path, terms):
    part = licences.of_package(
        package(tmp_path, f"License-Expression: {terms}", ["licenses/TERMS", "NOTICE.md"])
    )
    assert (part.terms, list(part.files)) == (terms, ["TERMS", "NOTICE.md"])


@pytest.mark.parametrize(
    "terms",
    [
        "License-Expression: MIT AND GPL-3.0-or-later",
        "License: AGPLv3",
        "Classifier: License :: OSI Approved :: GNU General Public License v2 (GPLv2)",
    ],
)
def test_a_package_under_the_gpl_stops_the_build(tmp_path, terms):
    with pytest.raises(bundle.BundleError, match="thing is under the GPL"):
        licences.of_package(package(tmp_path, terms))


def test_what_has_no_licence_stops_the_build(tmp_path):
    with pytest.raises(bundle.BundleError, match="no licence file"):
        licences.of_package(package(tmp_path, "License: MIT", files=()))
    with pytest.raises(bundle.BundleError, match="licence of .*libstray.so cannot be found"):
        licences.of_system_library(tmp_path / "libstray.so")


@pytest.mark.parametrize(
    ("name", "terms", "is_covered"),
    [
        ("calamine", "MIT", True),
        ("novel", "MIT OR Apache-2.0", True),
        ("novel", "MIT", False),
        ("novel", "(MIT OR Apache-2.0) AND Zlib", False),
    ],
)
def test_the_index_admits_a_missing_notice(name, terms, is_covered):
    crate = {"name": name, "version": "1", "licenses": [{"expression": terms}]}
    assert ("not included" not in licences.describe_crate(crate)) is is_covered


def test_every_text_that_the_index_cites_is_there():
    index = (licences.TEXTS / "INDEX.txt").read_text(encoding="utf-8")
    cited = re.findall(r"texts/([\w.-]*\w)", index)
    assert len(cited) > 5 and [name for name in cited if not (licences.TEXTS / name).exists()] == []


def test_a_library_from_conda_brings_its_licence(tmp_path):
    record = {"name": "libffi", "version": "3", "license": "MIT", "extracted_package_dir": tmp_path}
    with pytest.raises(bundle.BundleError, match="libffi is in the bundle"):
        licences.of_conda_package(record)
    (tmp_path / "info/licenses").mkdir(parents=True)
    (tmp_path / "info/licenses/LICENSE").touch()
    assert list(licences.of_conda_package(record).files) == ["LICENSE"]


@pytest.mark.parametrize(
    ("name", "folder", "is_wanted"),
    [
        ("libssl-3-x64.dll", sys.base_prefix, True),
        ("ucrtbase.dll", sys.base_prefix, False),
        ("api-ms-win-crt-math-l1-1-0.dll", sys.base_prefix, False),
        ("icuuc.dll", "/windows/system32", False),
    ],
)
def test_windows_own_libraries_are_left_to_it(monkeypatch, name, folder, is_wanted):
    monkeypatch.setattr(sys, "platform", "win32")
    assert contents.is_wanted(name, Path(folder, name)) is is_wanted


@pytest.mark.skipif(
    sys.platform != "linux" or not Path("/usr/share/doc/zlib1g/copyright").exists(),
    reason="needs Debian",
)
def test_a_system_library_brings_its_copyright_file():
    part = licences.of_system_library(next(Path("/usr/lib").glob("*/libz.so.1")))
    assert part.name == "zlib1g"
    assert "Mark Adler" in part.files["copyright"].read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "module", "complaint"),
    [("queuewright", "clock.py", "is not compiled"), ("other", "a.so", "not a wheel of Queue")],
)
def test_the_wheel_must_be_ours_and_compiled(tmp_path, name, module, complaint):
    with zipfile.ZipFile(tmp_path / "a.whl", "w") as wheel:
        wheel.writestr("a-1.dist-info/METADATA", f"Name: {name}\n")
        wheel.writestr(module, "")
    with pytest.raises(bundle.BundleError, match=complaint):
        bundle.describe(tmp_path / "a.whl")
    with pytest.raises(bundle.BundleError, match="cannot be read as a wheel"):
        bundle.describe(tmp_path / "absent.whl")


@pytest.mark.skipif(sys.platform != "linux", reason="the variables are Linux's")
def test_other_programs_get_the_users_library_path_back():
    variables = {
        "LD_LIBRARY_PATH": "/qw/_internal:/mine",
        "LD_LIBRARY_PATH_ORIG": "/mine",
        "QT_PLUGIN_PATH": "/qw/_internal/PySide6/Qt/plugins",
    }
    start.restore(variables, "/qw/_internal")
    assert variables == {"LD_LIBRARY_PATH": "/mine", "PYINSTALLER_RESET_ENVIRONMENT": "1"}


@pytest.mark.skipif(sys.platform != "linux", reason="the stand-in is a Linux program")
def test_a_bundle_that_does_not_work_fails_the_check(tmp_path):
    with pytest.raises(bundle.BundleError, match="is not a bundle"):
        bundle.check(tmp_path)
    (tmp_path / "queuewright").symlink_to(shutil.which("false"))
    with pytest.raises(bundle.BundleError, match="ended with status 1"):
        bundle.check(tmp_path)
