# PyInstaller's recipe. bundle.py runs it in an environment where the wheel is installed.
import sys
from importlib.metadata import distribution
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

HERE, WORK = Path(SPECPATH), Path(workpath)
sys.path.insert(0, str(HERE.parent))

from bundler import contents, licences

product = distribution("queuewright")
files = {file.as_posix(): Path(file.locate()) for file in product.files}
made = WORK / "made"
made.mkdir(exist_ok=True)
(made / "compiled_imports.py").write_text(contents.compiled_imports(files), encoding="utf-8")
(made / "distributed.py").write_text(contents.NO_DASK, encoding="utf-8")

found = Analysis(
    [str(HERE / "start.py")],
    pathex=[str(HERE.parent), str(made)],
    hiddenimports=[*contents.modules(files), "compiled_imports", *collect_submodules("librt")],
    datas=[(str(files[name]), str(Path(name).parent)) for name in contents.data(files)],
    excludes=contents.LEFT_OUT,
)
binaries, datas = contents.choose(found.binaries, found.datas)
sources = [source for _, source, kind in [*found.pure, *binaries, *datas] if kind != "SYMLINK"]
licences.write(WORK / "licences", [Path(one) for one in sources if one != "-"], [HERE, made])

icon = None
if sys.platform != "linux":  # PyInstaller makes the .icns from it
    icon = str(made / "icon.png")
    reader = QImageReader(str(files["queuewright_resources/icons/app.svg"]))
    reader.setScaledSize(QSize(1024, 1024))
    reader.read().save(icon)
if sys.platform == "win32":  # the installer needs it too
    from PIL import Image

    Image.open(icon).save(icon := str(made / "queuewright.ico"))
    datas.append(("queuewright.ico", icon, "DATA"))

modules = PYZ(found.pure)
# Whether each has a console. On Windows, a program cannot be both a command and a window.
names = {"queuewright": sys.platform != "darwin"}
if sys.platform == "win32":
    names["queuewright-studio"] = False
programs = [
    EXE(modules, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in names.items()
]
folder = COLLECT(*programs, binaries, datas, name="queuewright")

if sys.platform == "darwin":
    BUNDLE(
        folder,
        Tree(str(WORK / "licences"), prefix="licences"),  # the app is often moved by itself
        name="Queuewright.app",
        icon=icon,
        bundle_identifier=contents.MAC_IDENTIFIER,
        version=product.version,
        info_plist=contents.MAC_PROPERTIES,
    )
