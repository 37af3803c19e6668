"""Run by `quasinorm-kernel install`, in the Python that has Jupyter."""

import json
import site
import sys
import sysconfig
import tempfile
from pathlib import Path

MODULE = "quasinorm_papermill"


def register_kernel(spec: dict, user: bool, prefix: str) -> str:
    try:
        from jupyter_client.kernelspec import KernelSpecManager
    except ImportError:
        sys.exit(f"{sys.executable} has no Jupyter. Run `pip install jupyterlab` there, or name another with --python.")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "quasinorm")
        folder.mkdir()
        (folder / "kernel.json").write_text(json.dumps(spec, indent=2))
        return KernelSpecManager().install_kernel_spec(str(folder), "quasinorm", user=user, prefix=None if user else prefix)


def register_translator(packages: Path) -> None:
    """papermill finds plug-ins by their entry points, so the module is written as a package that pip can remove."""
    info = f"{MODULE}-1.dist-info"
    files = {
        f"{MODULE}.py": Path(__file__).with_name(f"{MODULE}.py").read_text(encoding="utf-8"),
        f"{info}/METADATA": "Metadata-Version: 2.1\nName: quasinorm-papermill\nVersion: 1\n",
        f"{info}/entry_points.txt": f"[papermill.engine]\nquasinorm = {MODULE}:NBClientEngine\n",
    }
    files[f"{info}/RECORD"] = "".join(f"{name},,\n" for name in [*files, f"{info}/RECORD"])
    (packages / info).mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (packages / name).write_text(text, encoding="utf-8")


def main(spec: dict, user: bool, prefix: str = "") -> None:
    # The system's own Python is not ours to write to.
    own = sys.prefix != sys.base_prefix or Path(sys.prefix, "conda-meta").is_dir()
    try:
        folder = register_kernel(spec, user or not (own or prefix), prefix or sys.prefix)
        register_translator(Path(sysconfig.get_path("purelib") if own else site.getusersitepackages()))
    except OSError as error:
        sys.exit(f"Could not register the kernel: {error}")
    print(f'Registered the kernel "{spec["display_name"]}" in {folder}')


main(**json.loads(sys.argv[1]))
