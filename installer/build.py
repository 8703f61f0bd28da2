"""Builds dist/MMAL-Desktop-setup.exe, on Linux. Needs only Python's standard library, and the programs in `TOOLS`.

python3 installer/build.py

NSIS packs conda-forge's Python and the libraries' Windows wheels, without their tests and the unused parts of Qt. The
libraries are the newest that `pyproject.toml` allows on the day. Wine compiles the bytecode and the kernels.
"""

import shutil
import subprocess
import sys
import tomllib
import venv
import zipfile
from importlib.metadata import distributions
from pathlib import Path

import licences
import qt_notices
from wine import Wine, conda_create

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD = ROOT / "build" / "windows"
PROGRAM = BUILD / "program"
"""What is installed, as it is installed."""
PACKAGES = PROGRAM / "Lib" / "site-packages"
SETUP = ROOT / "dist" / "MMAL-Desktop-setup.exe"

TOOLS = "makensis", "micromamba", "wine", "as", "ld", "objcopy", "objdump"
PYTHON = "3.11"
"""Wine 8, which compiles the kernels, lacks functions that 3.12 calls."""
PYTHON_LIBRARIES = "ffi-*", "libbz2", "libcrypto-*", "libexpat", "liblzma", "libssl-*", "sqlite3", "zlib"
QT_MODULES = "Core", "Gui", "Widgets", "Svg", "SvgWidgets", "OpenGL", "OpenGLWidgets", "PrintSupport", "Test"
"""Those that the product or pyqtgraph imports."""
QT_PLUGINS = {
    "iconengines/qsvgicon.dll": "QSvgIconPlugin",
    "imageformats/qico.dll": "QICOPlugin",
    "imageformats/qsvg.dll": "QSvgPlugin",
    "platforms/qminimal.dll": "QMinimalIntegrationPlugin",
    "platforms/qoffscreen.dll": "QOffscreenIntegrationPlugin",
    "platforms/qwindows.dll": None,
    "styles/qmodernwindowsstyle.dll": None,
}
"""Each with its name in the bill of materials for Linux, if it is there. PNG needs no plugin."""


def main() -> None:
    if missing := [tool for tool in TOOLS if not shutil.which(tool)]:
        sys.exit(f"Missing: {', '.join(missing)}. docs/reference/windows.md says what to install.")
    shutil.rmtree(BUILD, ignore_errors=True)
    say("Fetching Python and the libraries")
    conda = conda_create(BUILD / "conda", f"python={PYTHON}")
    tools = make_tools()
    copy_python(conda)
    install_packages(tools, PACKAGES, ROOT)
    trim_packages()
    write_command(tools)
    shutil.copy(HERE / "user_path.py", PROGRAM)
    licences.gather(PROGRAM / "licences", conda, PACKAGES, tools)
    gather_for_qt(tools)
    say("Compiling, under Wine")
    with Wine.new(BUILD / "wine", conda, PACKAGES) as wine:
        compile_all(wine)
    say("Packing")
    pack()
    say(f"Built {SETUP}: {SETUP.stat().st_size / 1e6:.0f} MB, which installs {installed_bytes() / 1e6:.0f} MB")


def make_tools() -> Path:
    """uv picks the wheels for another system, and distlib has the launcher that pip makes commands from."""
    tools = BUILD / "tools"
    venv.create(tools, with_pip=True)
    run(tools / "bin" / "pip", "install", "--quiet", "--disable-pip-version-check", "uv", "distlib")
    return tools


def copy_python(conda: Path) -> None:
    """Without its tools, and without the universal C runtime, which is part of Windows 10."""
    unused = "site-packages", "test", "idlelib", "tkinter", "turtledemo", "ensurepip", "lib2to3", "__pycache__"
    shutil.copytree(conda / "Lib", PROGRAM / "Lib", ignore=shutil.ignore_patterns(*unused))
    shutil.copytree(conda / "DLLs", PROGRAM / "DLLs", ignore=shutil.ignore_patterns("*.pdb", "_test*", "_tkinter*"))
    for pattern in "python*.exe", "python*.dll", "vcruntime*.dll", "msvcp*.dll", "zlib.dll":
        for file in conda.glob(pattern):
            shutil.copy(file, PROGRAM)
    for pattern in PYTHON_LIBRARIES:
        (library,) = (conda / "Library" / "bin").glob(f"{pattern}.dll")
        shutil.copy(library, PROGRAM / "DLLs")
    # With this file, Python ignores the settings and packages of any other Python on the computer.
    (PROGRAM / f"python{PYTHON.replace('.', '')}._pth").write_text("DLLs\nLib\nLib\\site-packages\n", encoding="ascii")


def install_packages(tools: Path, folder: Path, *wanted: str | Path) -> None:
    for_windows = "--python-platform", "x86_64-pc-windows-msvc", "--python-version", PYTHON
    options = "--quiet", "--system-certs", "--link-mode=copy", "--refresh-package=mmal-desktop", "--target", folder
    run(tools / "bin" / "uv", "pip", "install", *options, *for_windows, *wanted)


def trim_packages() -> None:
    qt = PACKAGES / "PySide6"
    kept = {"__init__.py", "_config.py", "_git_pyside_version.py", "pyside6.abi3.dll", "plugins", "support"}
    kept |= {name for module in QT_MODULES for name in (f"Qt{module}.pyd", f"Qt6{module}.dll")}
    unused = [entry for entry in qt.iterdir() if entry.name not in kept]
    unused += [file for file in qt.glob("plugins/*/*") if f"{file.parent.name}/{file.name}" not in QT_PLUGINS]
    # Its own copies of the Visual C++ runtime would be loaded beside Python's, which are newer.
    unused += (PACKAGES / "shiboken6").glob("*140*.dll")
    # direct_url.json names the folder that the build ran in.
    for pattern in "bin", "pyqtgraph/examples", "**/tests", "**/*.lib", "**/*.pyi", "*.dist-info/direct_url.json":
        unused += PACKAGES.glob(pattern)
    for entry in unused:
        if entry.is_dir():
            shutil.rmtree(entry)
        else:
            entry.unlink(missing_ok=True)


def gather_for_qt(tools: Path) -> None:
    (pyside,) = distributions(name="PySide6-Essentials", path=[str(PACKAGES)])
    release = ".".join(pyside.version.split(".")[:2])
    qt = conda_create(BUILD / "qt", "--no-deps", f"qt6-main={release}", *qt_notices.BUNDLED, platform="linux-64")
    options = "--quiet", "--disable-pip-version-check", "--no-deps", "--only-binary=:all:", "--dest", BUILD
    run(tools / "bin" / "pip", "download", *options, "licensedcode-data")
    (database,) = BUILD.glob("licensedcode_data-*.whl")
    owners = [*QT_MODULES, *filter(None, QT_PLUGINS.values())]
    licences.gather_for_qt(PROGRAM / "licences" / "Qt", qt, owners, database)


def write_command(tools: Path) -> None:
    """mmal.exe, alone in its folder so that PATH gains no Python: a launcher, the Python to start, and a script."""
    (launcher,) = tools.glob("lib/*/site-packages/distlib/t64.exe")
    command = PROGRAM / "bin" / "mmal.exe"
    command.parent.mkdir()
    with command.open("w+b") as file:
        file.write(launcher.read_bytes() + b'#!<launcher_dir>\\"..\\python.exe"\r\n')
        script = BUILD / "script.zip"
        with zipfile.ZipFile(script, "w") as archive:
            archive.write(PACKAGES / "mmal_desktop" / "__main__.py", "__main__.py")
        file.write(script.read_bytes())


def compile_all(wine: Wine) -> None:
    """The bytecode, the icon and the kernels, so that the first start waits for none of them."""
    python, shipped = PROGRAM / "python.exe", PACKAGES / "mmal_desktop" / "solver" / "shipped"
    # By hash, since an installed file may not keep its time.
    bytecode = "-m", "compileall", "-qq", "-f", "-j0", "--invalidation-mode=unchecked-hash"
    wine.run(python, "-B", *bytecode, "Lib", cwd=PROGRAM)
    draw = "from mmal_desktop.ui.icon import ico_file; open('mmal-desktop.ico', 'wb').write(ico_file())"
    wine.run(python, "-c", draw, cwd=PROGRAM)
    shipped.mkdir()
    kinds = "balancing", "filling", "published", "crews", "orders", "questions", "teams"
    wine.run(python, "-m", "mmal_desktop.solver.compiling.warmup", *kinds)
    if len(list(shipped.glob("*/complete-*"))) < len(kinds):
        sys.exit("The kernels were not compiled for shipping. That needs a processor with AVX2.")


def pack() -> None:
    version = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    SETUP.parent.mkdir(exist_ok=True)
    values = {"VERSION": version, "PROGRAM": PROGRAM, "SETUP": SETUP, "KILOBYTES": installed_bytes() // 1024}
    run("makensis", "-V2", "-WX", *(f"-D{name}={value}" for name, value in values.items()), HERE / "setup.nsi")


def installed_bytes() -> int:
    return sum(file.stat().st_size for file in PROGRAM.rglob("*") if file.is_file())


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True)


def say(text: str) -> None:
    print(f"{text}.", flush=True)


if __name__ == "__main__":
    main()
