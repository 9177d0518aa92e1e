"""Follows the tutorials, and redraws their pictures. Arguments name the only pages to do."""

import io
import os
import sys
import sysconfig
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

import anisotet

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parents[1] / "tests" / "python"))

from test_tutorials import follow  # noqa: E402


def draw_side(axes, mesh, u, levels, title):
    """Shades u on the faces in the plane y = 0, and draws their edges."""
    in_plane = np.abs(mesh.points[mesh.tets, 1]) < 1e-9
    has_face = in_plane.sum(axis=1) == 3
    faces = mesh.tets[has_face][in_plane[has_face]].reshape(-1, 3)
    x, _, z = mesh.points.T
    shading = axes.tricontourf(x, z, faces, u, levels, cmap="YlOrRd", extend="both")
    axes.triplot(x, z, faces, color="black", linewidth=0.3)
    axes.set(title=title, xlabel="x", ylabel="z", aspect="equal")
    return shading


def own_geometry(_):
    figure, panels = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
    titles = {"coarse": "Gmsh's mesh", "accurate": "With a tolerance of 0.1%"}
    for axes, (folder, title) in zip(panels, titles.items(), strict=True):
        mesh = anisotet.read(f"{folder}/solution.vtu")
        shading = draw_side(axes, mesh, mesh.point_fields["u"], range(30, 180, 10), title)
        axes.plot(0, -0.06, "o", color="tab:blue")
        axes.locator_params(nbins=5)
    figure.colorbar(shading, ax=panels, label="°C")
    return figure


def well_test(page):
    steps = np.genfromtxt("out/history.csv", delimiter=",", names=True, deletechars="")
    t, pressure = steps["time"], steps["wells.test.pressure"]
    since = np.geomspace(t[0], 1, 200)
    figure, panels = plt.subplots(1, 3, figsize=(10, 3.3), layout="constrained")
    plots = [
        ("The whole test", "days", "linear", np.r_[0, since, 1 + since], t > 0, lambda t: t),
        ("Drawdown", "days", "log", since, t <= 1, lambda t: t),
        ("Build-up", "Horner ratio", "log", 1 + since, t > 1, lambda t: t / (t - 1)),
    ]
    for axes, (title, label, scale, times, shown, place) in zip(panels, plots, strict=True):
        exact = [page["line_source"](time) for time in times]
        axes.plot(place(times), exact, color="black", linewidth=1, label="line source")
        axes.plot(place(t[shown]), pressure[shown], "o", markersize=3.5, label="anisotet")
        axes.set(title=title, xlabel=label, xscale=scale)
    panels[0].set_ylabel("pressure in the well (bar)")
    panels[1].legend(frameon=False)
    panels[2].set(xlim=(t[t > 1][0] / (t[t > 1][0] - 1) * 1.5, 1), ylim=(None, 250))
    return figure


def shale_gas(page):
    steps = page["steps"][1:]
    figure, panels = plt.subplots(1, 2, figsize=(9, 3.3), layout="constrained")
    for axes, key, unit in zip(panels, ("rate", "pressure"), ("Mscf/day", "psia"), strict=True):
        axes.plot(steps["time"] / 365, steps[f"wells.barnett.{key}"], color="black", linewidth=1)
        axes.set(xlabel="years", ylabel=f"{key} ({unit})", ylim=(0, None))
    return figure


def geomodel(page):
    figure, axes = plt.subplots(figsize=(5, 4), layout="constrained")
    shading = axes.imshow(page["cells"][1], origin="lower", extent=(0, 1000, 0, 1000))
    axes.axvline(600, color="black")
    axes.plot(500, 500, "wo")
    axes.set(xlabel="x (m)", ylabel="y (m)")
    figure.colorbar(shading, label="pressure (bar)")
    return figure


def plasma(page):
    figure, (lines, profile) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
    x = np.linspace(-0.5, 0.5, 101)
    lines.contour(x, x, np.outer(page["exact"], page["exact"]), 9, colors="black", linewidths=0.7)
    lines.set(title="Field lines", xlabel="x", ylabel="y", aspect="equal")
    profile.plot(x, page["exact"], color="black", linewidth=1, label="exact")
    labels = {"order-1": "order 1", "order-2": "order 2", "order-3": "order 3", "out": "tolerance"}
    for folder, label in labels.items():
        profile.plot(x[::4], page["across"](folder)[::4], "o", markersize=3, label=label)
    profile.set(title="Temperature along y = 0", xlabel="x")
    profile.legend(frameon=False, fontsize="small")
    return figure


def radiating_part(page):
    figure, axes = plt.subplots(figsize=(6, 3.5), layout="constrained")
    x = page["axis"]["x"]
    axes.plot(x, page["by_hand"], color="black", linewidth=1, label="by hand")
    axes.plot(x, page["axis"]["u"], "o", markersize=3.5, label="anisotet")
    axes.set(xlabel="distance from the heater (m)", ylabel="temperature (K)")
    axes.legend(frameon=False)
    return figure


def heat_front(page):
    figure, axes = plt.subplots(figsize=(6, 3.5), layout="constrained")
    x = np.linspace(0, 3, 1201)
    mesh = anisotet.read("out/solution.vtu")
    axes.plot(x, np.maximum(0, 1 - x**2) ** 0.4, "--", color="grey", linewidth=1, label="start")
    axes.plot(mesh.points[:, 0], mesh.point_fields["u"], ".", markersize=3, label="all vertices")
    axes.plot(x, page["exact"](x), color="black", linewidth=1, label="exact")
    axes.set(xlabel="x", ylabel="temperature")
    axes.legend(frameon=False)
    return figure


def remesh_from_python(page):
    figure, panels = plt.subplots(2, 2, figsize=(7.5, 7), layout="constrained")
    panels = panels.ravel()
    levels = np.linspace(0.1, 0.9, 9)
    draw_side(panels[0], page["uniform"], page["uniform_u"], levels, "Uniform")
    draw_side(panels[1], page["mesh"], page["u"], levels, "After five rounds")
    draw_side(panels[2], page["mesh"], page["u"], levels, "The same, x stretched 10 times")
    panels[2].set(xlim=(0, 0.1), aspect=0.1)
    panels[3].semilogy(np.abs(np.array(page["uptakes"]) / page["exact"] - 1), "o-")
    panels[3].set(title="Relative error of the uptake", xlabel="round", box_aspect=1)
    return figure


def build_up(page):
    steps = np.genfromtxt("again/history.csv", delimiter=",", names=True, deletechars="")
    after = steps[steps["time"] > 2 + page["since"][0]]
    figure, axes = plt.subplots(figsize=(6, 3.3), layout="constrained")
    axes.plot(page["since"], page["gauge"], ".", label="gauge")
    axes.plot(after["time"] - 2, after["wells.test.pressure"], color="black", lw=1, label="fitted")
    axes.set(xlabel="days since the shut-in", ylabel="bar", xscale="log")
    axes.legend(frameon=False)
    return figure


def history_match(page):
    forecast = page["fit"].forecast
    shown = forecast["time"] > 15
    days, rate = forecast["time"][shown], forecast["wells.gas.rate"][shown]
    width = 2 * forecast["wells.gas.rate.deviation"][shown]
    figure, axes = plt.subplots(figsize=(6, 3.3), layout="constrained")
    axes.fill_between(days, rate - width, rate + width, color="lightgrey", label="two deviations")
    axes.plot(days, rate, color="black", lw=1, label="fitted")
    axes.plot(page["days"], page["rates"], ".", label="measured")
    axes.set(xlabel="days", ylabel="Mscf/day", xscale="log", yscale="log")
    axes.legend(frameon=False)
    return figure


def save(figure, path):
    """With a palette of 256 colours, which keeps the file small."""
    full = io.BytesIO()
    figure.savefig(full, dpi=90)
    Image.open(full).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE).save(path)


def main():
    program = Path(sysconfig.get_path("scripts")) / "anisotet"
    pages = (own_geometry, well_test, shale_gas, geomodel, plasma, radiating_part, heat_front)
    for draw in (*pages, build_up, history_match, remesh_from_python):
        name = draw.__name__.replace("_", "-")
        if sys.argv[1:] and name not in sys.argv[1:]:
            continue
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            save(draw(follow(HERE / f"{name}.md", program)), HERE / f"{name}.png")
            os.chdir(HERE)


if __name__ == "__main__":
    main()
