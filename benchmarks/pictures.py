"""The automatic mode on pictures, beside biharmonic inpainting, OpenCV's FSR and TV-ℓ1.

Run: python -m benchmarks.pictures {noisy,clean,speed,large} [--images DIR] [--seeds N]
It needs the `peers` extra.
"""

import argparse
import resource
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from typing import Any, cast

import numpy as np
from PIL import Image, ImageDraw
from skimage import data

import gimspg
from benchmarks import measuring, peer_methods, picture_peers
from gimspg.core.arrays import Floats
from gimspg.core.metrics import psnr, rmse
from gimspg.data import Scenario
from gimspg.data.holes import observed_mask

NOISY = ("MRI", "Chart", "Ruler", "Camera")
TUNED_ON = ("camera", "astronaut", "coffee", "chelsea", "coins", "gravel")
UNSEEN = ("rocket", "stereo_motorcycle", "immunohistochemistry", "brick", "grass", "text")
"""These had no part in choosing the model's constants."""
HOLES = {"random": 0.5, "text": 0.85, "scratches": 0.92, "blocks": 0.92}
SIDE = 256
LARGE = (
    ("stereo_motorcycle", (1280, 960), "scratches"),
    ("stereo_motorcycle", (4000, 3000), "scratches"),
    ("coffee", (4200, 2800), "thin scratches"),
    ("astronaut", (3460, 3460), "random"),
)


def ours(observed: Floats) -> Floats:
    return gimspg.complete(observed).matrix


def original(name: str) -> Image.Image:
    pixels = getattr(data, name)()
    return Image.fromarray(pixels[0] if isinstance(pixels, tuple) else pixels)


def photograph(name: str, colour: bool = False) -> Floats:
    """The middle 256² or less, after halving if the picture is large enough."""
    image = original(name) if colour else original(name).convert("L")
    pixels = np.asarray(image.reduce(2) if min(image.size) >= 400 else image) / 255
    top, left = (max(length - SIDE, 0) // 2 for length in pixels.shape[:2])
    return pixels[top : top + SIDE, left : left + SIDE]


def damaged(truth: Floats, holes: str, sr: float, seed: int) -> Floats:
    observed, shape = truth.copy(), (truth.shape[0], truth.shape[1])
    observed[~observed_mask(shape, sr, holes, np.random.default_rng(seed))] = np.nan
    return observed


def decibels(method: Callable[[Floats], Floats], truth: Floats, observed: Floats) -> float:
    return psnr(rmse(method(observed), truth))


def noisy(args: argparse.Namespace) -> None:
    peers = () if args.ours_only else ("Biharmonic", "FSR", "TV-ℓ1")
    measuring.print_header("Picture", "sr", "Ours", "Range", "Time (s)", "Chosen", *peers)
    for name in NOISY:
        for sr in (0.8, 0.6, 0.2):
            case = _scenario(name, sr, args)
            runs = [measuring.solve(replace(case, seed=s), "auto") for s in range(args.seeds)]
            scores, (truth, observed) = [psnr(error) for _, error, _ in runs], case.make()
            tuned = partial(picture_peers.tuned_tv_l1, truth=truth)
            methods = (picture_peers.biharmonic, picture_peers.fsr, tuned)[: len(peers)]
            measuring.print_row(
                name,
                sr,
                f"{np.median(scores):.2f}",
                f"{min(scores):.1f} to {max(scores):.1f}",
                f"{np.median([seconds for *_, seconds in runs]):.1f}",
                runs[0][0].model,
                *(f"{decibels(method, truth, observed):.1f}" for method in methods),
            )


def clean(args: argparse.Namespace) -> None:
    """Each cell is our PSNR, then our lead over biharmonic inpainting and over FSR."""
    measuring.print_header("Photograph", *HOLES)
    methods, leads = (ours, picture_peers.biharmonic, picture_peers.fsr), []
    for name in UNSEEN if args.unseen else TUNED_ON:
        truth, cells = photograph(name, args.colour), []
        for holes, sr in HOLES.items():
            cases = [damaged(truth, holes, sr, seed) for seed in range(args.seeds)]
            scores = np.median([[decibels(m, truth, case) for m in methods] for case in cases], 0)
            leads.append(scores[0] - scores[1:])
            cells.append("{:.1f} ({:+.1f}, {:+.1f})".format(scores[0], *leads[-1]))
        measuring.print_row(name, *cells)
    for peer, lead in zip(("biharmonic", "FSR"), np.transpose(leads), strict=True):
        print(f"Over {peer}: {lead.mean():+.2f} dB on average, {lead.min():+.2f} at least")


def speed(args: argparse.Namespace) -> None:
    measuring.print_header("Case", "Ours (s)", "Peer", "Its time (s)")
    for name in ("camera", "astronaut", "chelsea"):
        observed = damaged(photograph(name), "random", 0.5, 0)
        _race(f"{name}, half missing", observed, "FSR", picture_peers.fsr)
    for name, sr in (("MRI", 0.8), ("MRI", 0.2), ("Chart", 0.8), ("Chart", 0.2)):
        truth, observed = _scenario(name, sr, args).make()
        settings, _ = peer_methods.tune_tensorly(truth, observed)
        tensorly = partial(peer_methods.robust_pca, **cast(dict[str, Any], settings))
        _race(f"{name}, noisy, sr {sr}", observed, "tensorly", tensorly)


def large(args: argparse.Namespace) -> None:
    measuring.print_header("Photograph", "Holes", "Method", "PSNR", "Time (s)", "Peak memory (GB)")
    for name, size, holes in LARGE:
        for method in (picture_peers.biharmonic, ours):
            with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                figures = fresh.submit(_enlarged, name, size, holes, method).result()
            measuring.print_row("{}, {}×{}".format(name, *size), holes, method.__name__, *figures)


def _enlarged(
    name: str, size: tuple[int, int], holes: str, method: Callable[[Floats], Floats]
) -> list[str]:
    """In colour. The memory is that of the whole process."""
    levels = np.asarray(original(name).resize(size, Image.Resampling.LANCZOS))
    if holes == "thin scratches":
        observed = np.where(_thin_scratches(size)[..., None], np.nan, levels / 255)
    else:
        observed = damaged(levels / 255, holes, 0.98, 0)
    method(damaged(photograph("camera")[:64, :64], "random", 0.5, 0))
    estimate, seconds = measuring.timed(partial(method, observed))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    return [f"{psnr(rmse(estimate, levels / 255)):.2f}", f"{seconds:.2f}", f"{peak:.2f}"]


def _thin_scratches(size: tuple[int, int]) -> np.ndarray:
    """Straight lines three pixels wide, over 1% of the picture."""
    mask, rng = Image.new("1", size), np.random.default_rng(0)
    while np.asarray(mask).mean() < 0.01:
        ImageDraw.Draw(mask).line((rng.random((2, 2)) * size).ravel().tolist(), fill=1, width=3)
    return np.asarray(mask)


def _race(case: str, observed: Floats, peer: str, method: Callable[[Floats], Floats]) -> None:
    ours(observed[:64, :64])
    mine, theirs = (measuring.timed(partial(m, observed))[1] for m in (ours, method))
    measuring.print_row(case, f"{mine:.2f}", peer, f"{theirs:.2f}")


def _scenario(name: str, sr: float, args: argparse.Namespace) -> Scenario:
    return measuring.picture(name.lower(), None if name == "Camera" else args.images, sr)


def main() -> None:
    parts = {part.__name__: part for part in (noisy, clean, speed, large)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    measuring.add_images_option(parser)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--ours-only", action="store_true", help="noisy: leave the peers out")
    parser.add_argument("--unseen", action="store_true", help="clean: six other photographs")
    parser.add_argument("--colour", action="store_true", help="clean: keep the colours")
    args = parser.parse_args()
    parts[args.part](args)


if __name__ == "__main__":
    main()
