"""Makes the pictures of the README, the tutorial and the guides, from the simulated and synthetic samples."""

import contextlib
import shlex
import shutil
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
from palette import save_png
from PIL import Image
from playwright.sync_api import sync_playwright

from flumeloads.pipeline import read_record
from flumeloads.pipeline.cli.main import main
from flumeloads.pipeline.common.axes import BLUE, VERMILION

IMAGES = Path(__file__).resolve().parent
WIDTH_PX = 1050
COMMANDS = (
    "demo -o .",
    "init sample_data/openfoam_wall -o wall.toml --still-water-z-m 0.45 --depth-m 0.165",
    "run wall.toml",
    "campaign configs/breakwater/base.toml configs/breakwater/tests.csv -o programme",
    "design wall-results --probability 0.99 -o design",
    "compare results/synthetic_pile results/swash_pier -o both",
    "init sample_data/synthetic_caisson.csv.gz --sample-rate-hz 100 -o caisson.toml",
    "predict goda --height-m 5.4 --period-s 9 --depth-m 12 --plot goda.png",
)
FIGURES = {
    "demo": "results/openfoam_wall/figures/largest_impact",
    "guide_history": "results/openfoam_wall/figures/force_history",
    "guide_design": "design/figures/load",
    "guide_pile": "results/synthetic_pile/figures/morison_fit",
    "guide_caisson": "results/synthetic_caisson/figures/regular_waves",
    "guide_faces": "results/synthetic_crown_wall/figures/sketch",
    "guide_swash": "results/swash_wall/figures/force_history",
    "guide_compare": "both/figures/overlay",
    "guide_programme": "programme/figures/exceedance",
    "guide_validate": "programme/figures/validation_goda-design",
    "guide_campaign": "results/campaign/figures/force_law",
    "guide_channels": "caisson_channels",
    "guide_predict": "goda",
    "guide_flume": "flume",
    "guide_report": "report",
}
# The sample flume, as sample_data/openfoam_wall/README.md gives it.
STILL_WATER_Z_M, TOE_X_M, WALL_X_M, FOOT_Z_M = 0.45, 2.15, 5.0, 0.285


def draw_flume(path: Path) -> None:
    channels = read_record("configs/openfoam_wall.toml").attrs["channels"].values()
    probes_z_m = [STILL_WATER_Z_M + channel["z_m"] for channel in channels if channel["kind"] == "pressure"]
    gauges_x_m = [channel["x_m"] for channel in channels if channel["kind"] == "elevation"]
    bed_x_m, bed_z_m = [0, TOE_X_M, WALL_X_M], [0, 0, FOOT_Z_M]

    figure, axes = plt.subplots(figsize=(7, 2.5), layout="constrained")
    axes.fill_between(bed_x_m, bed_z_m, STILL_WATER_Z_M, color="#cfe6f5")
    axes.fill_between(bed_x_m, -0.05, bed_z_m, color="#d9cdb8")
    axes.fill_between([WALL_X_M, WALL_X_M + 0.2], -0.05, 0.8, color="0.65")
    axes.vlines(gauges_x_m, 0.3, 0.58, color=BLUE)
    axes.plot([WALL_X_M] * len(probes_z_m), probes_z_m, "o", color=VERMILION, markersize=3)
    axes.text(gauges_x_m[0], 0.61, "wave gauges", color=BLUE)
    axes.text(WALL_X_M - 0.08, 0.68, f"{len(probes_z_m)} pressure probes", color=VERMILION, ha="right")
    axes.annotate("waves", (3.0, 0.63), (2.1, 0.63), va="center", arrowprops={"arrowstyle": "->"})
    for x_m, from_z_m, key in ((1.45, 0, "still_water_z_m"), (WALL_X_M - 0.1, FOOT_Z_M, "depth_m")):
        arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", (x_m, from_z_m), (x_m, STILL_WATER_Z_M), arrowprops=arrow)
        side, shift_m = ("right", -0.06) if from_z_m else ("left", 0.06)
        label = f"{key} = {STILL_WATER_Z_M - from_z_m:.3g}"
        axes.text(x_m + shift_m, (from_z_m + STILL_WATER_Z_M) / 2, label, ha=side, va="center")
    axes.set(xlim=(0, WALL_X_M + 0.2), ylim=(-0.05, 0.8), xlabel="Model's x (m)", ylabel="Model's z (m)")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=200)


def photograph(report: Path, path: Path) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(report.resolve().as_uri())
        page.wait_for_selector("#event .main-svg")
        page.screenshot(path=path)


def save_small(source: Path, name: str) -> None:
    with Image.open(source) as opened:
        image = opened.convert("RGB")
    image.thumbnail((WIDTH_PX, 2 * WIDTH_PX // 3), Image.Resampling.LANCZOS)
    save_png(image, IMAGES / f"{name}.png")


def make_pictures() -> None:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for command in COMMANDS:
            main(shlex.split(command), standalone_mode=False)
        draw_flume(Path("flume.png"))
        photograph(Path("wall-results/report.html"), Path("report.png"))
        for name, source in FIGURES.items():
            save_small(Path(f"{source}.png"), name)


if __name__ == "__main__":
    make_pictures()
