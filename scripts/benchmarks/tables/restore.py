"""`deblur` and `inpaint` beside scikit-image, on its sample images: restore.py [FILTER…] -- COMMAND_OF_OUR_SIDE…"""

import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage
from skimage import data, restoration

from harness import OurSide, filters

IMAGES = {"camera": data.camera, "astronaut": data.astronaut, "phantom": lambda: np.round(255 * data.shepp_logan_phantom())}
BELL = np.exp(-0.5 * (np.arange(-8, 9) / 2) ** 2)
STREAK = np.eye(11) / 11
#: Each as a matrix, and as our call is given it.
KERNELS = {"Gaussian": (np.outer(BELL, BELL) / BELL.sum() ** 2, 2), "streak": (STREAK, STREAK.tolist())}
BLURS = [("camera", "Gaussian", 2), ("camera", "Gaussian", 10), ("camera", "streak", 2), ("astronaut", "Gaussian", 2), ("astronaut", "streak", 2), ("phantom", "Gaussian", 2)]
BORDER = 40


def psnr(image, truth):
    return 10 * np.log10(255**2 / np.mean((np.clip(image, 0, 255) - truth) ** 2))


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def ours(image, **request):
    given, answer = scratch / "image.png", scratch / "answer.npy"
    Image.fromarray(image.squeeze().astype(np.uint8)).save(given)
    reply = side.ask(image=str(given), answer=str(answer), **request)
    if reply["status"] != "converged":
        raise SystemExit(f"Our call ended as {reply['status']}.")
    return np.dstack(np.split(np.load(answer), image.shape[2])), reply["seconds"]


def tapered(image):
    """From 0 to 1, in a border that wraps smoothly, as filters by FFT need."""
    padded = np.pad(image, ((BORDER, BORDER), (BORDER, BORDER), (0, 0)), "edge")
    kept = np.zeros(padded.shape)
    kept[BORDER // 2 : -BORDER // 2, BORDER // 2 : -BORDER // 2] = 1
    kept = ndimage.gaussian_filter(kept, (6, 6, 0), mode="wrap")
    return (kept * padded + (1 - kept) * ndimage.gaussian_filter(padded, (8, 8, 0), mode="wrap")) / 255


def deblurring(truth, blur, sigma):
    kernel, stated = KERNELS[blur]
    soft, truth = ndimage.convolve(truth, kernel[..., None])[8:-8, 8:-8], truth[8:-8, 8:-8]
    blurred = np.clip(np.round(soft + sigma * np.random.default_rng(0).normal(size=soft.shape)), 0, 255)
    planes = np.moveaxis(tapered(blurred), 2, 0)

    def scored(image, seconds):
        return psnr(image[16:-16, 16:-16], truth[16:-16, 16:-16]), seconds

    def peer(restore):
        return scored(*timed(lambda: 255 * np.dstack([restore(plane) for plane in planes])[BORDER:-BORDER, BORDER:-BORDER]))

    return {
        "blurred": scored(blurred, 0),
        "deblur": scored(*ours(blurred, kernel=stated)),
        "best Wiener": max(peer(lambda plane: restoration.wiener(plane, kernel, balance, clip=False)) for balance in np.logspace(-4, 1, 21)),
        "unsupervised Wiener": peer(lambda plane: restoration.unsupervised_wiener(plane, kernel, clip=False, rng=0)[0]),
        "best Richardson-Lucy": max(peer(lambda plane: restoration.richardson_lucy(plane, kernel, 5 << k, clip=False)) for k in range(7)),
    }


def holes_of(kind, size):
    random = np.random.default_rng(0)
    if kind == "random":
        return random.random((size, size)) < 0.5
    if kind == "squares":
        inside = abs(np.arange(size) % 64 - 31.5) < 8
        return np.outer(inside, inside)
    sheet = Image.new("L", (size, size))
    for _ in range(12):
        ImageDraw.Draw(sheet).line(random.integers(0, size, 4).tolist(), 255, 4)
    return np.array(sheet) > 0


def filling(truth, kind):
    holes = holes_of(kind, len(truth))
    np.save(scratch / "mask.npy", holes.astype(float))
    holed = truth * ~holes[..., None]
    results = {
        "inpaint": ours(holed, mask=str(scratch / "mask.npy")),
        "biharmonic": timed(lambda: restoration.inpaint_biharmonic(holed, holes, channel_axis=-1)),
    }
    return {name: (psnr(image[holes], truth[holes]), seconds) for name, (image, seconds) in results.items()}


CASES = [(deblurring, *blur) for blur in BLURS] + [(filling, image, kind) for image in IMAGES for kind in ("scratches", "random", "squares")]
side = OurSide()
with tempfile.TemporaryDirectory() as folder:
    scratch = Path(folder)
    for measure, image, *settings in CASES:
        title = ", ".join(map(str, [measure.__name__, image, *settings]))
        if not filters() or any(wanted in title for wanted in filters()):
            results = measure(np.atleast_3d(IMAGES[image]()).astype(float), *settings)
            print(f"{title}: " + "; ".join(f"{name} {decibels:.1f} dB ({seconds:.2g} s)" for name, (decibels, seconds) in results.items()), flush=True)
side.close()
