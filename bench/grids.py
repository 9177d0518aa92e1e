#!/usr/bin/env python3
"""Grids and images: upscaling beside OPM's, the growth of the cost, a large image, and a field.

OPM's upscale_perm is used if it is on the PATH. Times are those of the processor.
"""

import json
import shutil
import sys
import tempfile
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from programs import Cost, argument_parser, run
from tables import markdown

Floats = NDArray[np.float64]
VERTICAL_SHARE = "COPY\nPERMX PERMY /\nPERMX PERMZ /\n/\nMULTIPLY\nPERMZ 0.1 /\n/\n"


def smooth_noise(shape: tuple[int, ...], widths: tuple[float, ...]) -> Floats:
    """Seeded and periodic, with a deviation of one and these Gaussian widths in cells."""
    waves = np.meshgrid(*map(np.fft.fftfreq, shape), indexing="ij", sparse=True)
    damping = np.exp(-2 * sum((np.pi * w * k) ** 2 for w, k in zip(widths, waves, strict=True)))
    noise = np.fft.ifftn(np.fft.fftn(np.random.default_rng(1).normal(size=shape)) * damping).real
    return np.asarray(noise / noise.std(), float)


def log_normal(counts: tuple[int, ...], deviation: float) -> Floats:
    """In the order of a grid's cells: [k, j, i]."""
    return 100 * np.exp(deviation * smooth_noise(counts[::-1], (0.7, 2, 2)))


def keyword(name: str, values: ArrayLike) -> str:
    return "\n".join([name, *(f"{value:.8g}" for value in np.ravel(values)), "/\n"])


def box_grid(permeability: Floats, cell: tuple[float, ...]) -> str:
    nk, nj, ni = permeability.shape
    y, x = np.meshgrid(cell[1] * np.arange(nj + 1), cell[0] * np.arange(ni + 1), indexing="ij")
    depths = cell[2] * ((np.arange(2 * nk) + 1) // 2)
    return "".join(
        [
            f"SPECGRID\n{ni} {nj} {nk} 1 F /\n",
            keyword("COORD", np.stack([x, y, 0 * x, x, y, 0 * x + depths[-1]], axis=-1)),
            "\n".join(["ZCORN", *(f"{4 * ni * nj}*{depth:g}" for depth in depths), "/\n"]),
            keyword("PERMX", permeability),
        ]
    )


def result_of(
    options: Namespace, folder: Path, case: str, command: str, *flags: object
) -> tuple[dict[str, Any], Cost]:
    (folder / "case.toml").write_text(case)
    words = [options.anisotet.program, command, folder / "case.toml", "--out", folder, "--quiet"]
    cost = run([*words, *flags])
    name = "summary.json" if command == "solve" else "upscale.json"
    return json.loads((folder / name).read_text()), cost


def cost_cells(cost: Cost) -> list[str]:
    return [f"{cost.processor_seconds:.3g} s", f"{cost.peak_bytes / 1e9:.2g} GB"]


def upscaled_row(name: str, summary: dict[str, Any], cost: Cost) -> list[str]:
    sealed = summary["sealed"]
    pairs = zip(np.diag(sealed["permeability"]), np.diag(sealed["error"]), strict=True)
    return [name, *(f"{value:.4g} ± {error:.2g}" for value, error in pairs), *cost_cells(cost)]


def upscaling(options: Namespace, folder: Path) -> str:
    rock, cell, rows = log_normal((12, 12, 4), 2), (20, 10, 2), []
    (folder / "a.grdecl").write_text(box_grid(rock, cell))
    case = 'reservoir = { units = "metric", grid = "a.grdecl" }'
    for tolerance in (0.01, 0.002):
        flags = ("--sides", "sealed", "--tolerance", tolerance, "--threads", 1)
        summary, cost = result_of(options, folder, case, "upscale", *flags)
        rows.append(upscaled_row(f"anisotet, to {tolerance:.1%}", summary, cost))
    limits = zip(summary["sealed"]["lower"], summary["sealed"]["upper"], strict=True)
    rows.append(["its bracket", *(f"{low:.4g} to {high:.4g}" for low, high in limits), "", ""])
    for parts in (1, 2, 4, 8) if shutil.which("upscale_perm") else ():
        finer = np.kron(rock, np.ones((parts,) * 3)).astype(float)
        (folder / "b.grdecl").write_text(box_grid(finer, tuple(size / parts for size in cell)))
        cost = run(["upscale_perm", "-bc", "f", "-output", folder / "k.txt", folder / "b.grdecl"])
        values = (f"{value:.4g}" for value in np.diag(np.loadtxt(folder / "k.txt")))
        rows.append([f"OPM, each cell in {parts**3}", *values, *cost_cells(cost)])
    return markdown(["program", "kx", "ky", "kz", "time", "memory"], rows)


def well_row(name: str, well: str, key: str, summary: dict[str, Any], cost: Cost) -> list[str]:
    figure = f"{summary['wells'][well][key]:.4g} ± {summary['accuracy']['wells'][well]:.2g}"
    return [name, f"{summary['elements']:,}", figure, *cost_cells(cost)]


def sizes(options: Namespace, folder: Path) -> str:
    rows = []
    for ni, nj, nk in ((30, 110, 34), (60, 220, 85)):
        grid = box_grid(log_normal((ni, nj, nk), 2), (20, 10, 2)) + VERTICAL_SHARE
        (folder / "a.grdecl").write_text(grid)
        path = [[10 * ni + 10, 5 * nj + 5, z] for z in (0, -2 * nk)]
        case = f"""reservoir = {{ units = "field", grid = "a.grdecl" }}
            well = [{{ name = "W", path = {path}, radius = 0.25, pressure = 4000 }}]
            boundary = [{{ on = ["ymin", "ymax"], pressure = 6000 }}]
            adapt.metric = "none" """
        solved = result_of(options, folder, case, "solve")
        rows.append(well_row(f"{ni} x {nj} x {nk}", "W", "rate", *solved))
    return markdown(["cells", "elements", "rate", "time", "memory"], rows)


def image(options: Namespace, folder: Path) -> str:
    noise = smooth_noise((options.voxels,) * 3, (6, 6, 6))
    np.save(folder / "a.npy", np.where(noise > 0, 10, 1).astype("u1"))
    case = 'mesh.file = "a.npy"\nmaterial = [{ diffusion = { field = "value" } }]'
    summary, cost = result_of(
        options, folder, case, "upscale", "--sides", "sealed", "--tolerance", 0.02
    )
    row = upscaled_row(f"{options.voxels} voxels a side", summary, cost)
    return markdown(["image", "kx", "ky", "kz", "time", "memory"], [row])


def field(options: Namespace, folder: Path) -> str:
    """Seeded rock in the corners of a GRDECL file, with an injector and a producer."""
    text = options.field.read_text()
    ni, nj, nk = map(int, text.split("SPECGRID")[1].split()[:3])
    pillars = np.array(text.split("COORD")[1].split("/")[0].split(), float).reshape(nj + 1, -1, 6)
    rock = keyword("PERMX", log_normal((ni, nj, nk), 1.5)) + VERTICAL_SHARE
    (folder / "a.grdecl").write_text(f"{text}\n{rock}")
    case = 'reservoir = { units = "metric", grid = "a.grdecl" }\nadapt.tolerance = 0.02\n'
    for name, i, j, control in (
        ("I", 0.3, 0.32, "rate = -1000"),
        ("P", 0.63, 0.6, "pressure = 150"),
    ):
        x, y, top, _, _, base = pillars[int(j * nj) :, int(i * ni) :][:2, :2].mean(axis=(0, 1))
        path = f"[[{x}, {y}, {20 - top}], [{x}, {y}, {-20 - base}]]"
        case += f'[[well]]\nname = "{name}"\npath = {path}\nradius = 0.1\n{control}\n'
    summary, cost = result_of(options, folder, case, "solve")
    row = well_row(
        "met" if summary["accuracy"]["met"] else "not met", "I", "pressure", summary, cost
    )
    return markdown(["2%", "elements", "pressure of the injector", "time", "memory"], [row])


def main() -> int:
    jobs: dict[str, Callable[[Namespace, Path], str]] = {
        job.__name__: job for job in (upscaling, sizes, image, field)
    }
    parser = argument_parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=jobs, default=list(jobs), help="jobs")
    parser.add_argument("--voxels", type=int, default=128, help="along each side of the image")
    parser.add_argument("--field", type=Path, metavar="GRDECL", help="without it, none is solved")
    options = parser.parse_args()
    for name in options.only:
        if name != "field" or options.field:
            with tempfile.TemporaryDirectory() as folder:
                print(jobs[name](options, Path(folder)), flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
