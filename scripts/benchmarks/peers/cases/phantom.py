"""The 256² Shepp-Logan phantom from 10 radial lines of its Fourier transform, to a relative error of 1e-6."""

import numpy as np
import scipy.fft

from harness import Case, Peer, Score

SIDE, LINES = 256, 10
ACCURACY = 1e-6
#: Toft's ellipses: the level, the half-axes, the centre, and the angle in degrees.
ELLIPSES = [
    (1, 0.69, 0.92, 0, 0, 0),
    (-0.8, 0.6624, 0.874, 0, -0.0184, 0),
    (-0.2, 0.11, 0.31, 0.22, 0, -18),
    (-0.2, 0.16, 0.41, -0.22, 0, 18),
    (0.1, 0.21, 0.25, 0, 0.35, 0),
    (0.1, 0.046, 0.046, 0, 0.1, 0),
    (0.1, 0.046, 0.046, 0, -0.1, 0),
    (0.1, 0.046, 0.023, -0.08, -0.605, 0),
    (0.1, 0.023, 0.023, 0, -0.606, 0),
    (0.1, 0.023, 0.046, 0.06, -0.605, 0),
]


def phantom():
    x, y = np.meshgrid(np.linspace(-1, 1, SIDE), np.linspace(1, -1, SIDE))
    image = np.zeros((SIDE, SIDE))
    for level, width, height, across, up, degrees in ELLIPSES:
        turned = (x - across + 1j * (y - up)) * np.exp(-1j * np.radians(degrees))
        image[(turned.real / width) ** 2 + (turned.imag / height) ** 2 <= 1] += level
    return image


def radial_mask():
    mask, steps = np.zeros((SIDE, SIDE), bool), np.arange(1 - SIDE // 2, SIDE // 2)
    for angle in np.pi * np.arange(LINES) / LINES:
        direction = np.array([np.sin(angle), np.cos(angle)])
        mask[tuple(np.round(np.outer(direction / np.abs(direction).max(), steps)).astype(int))] = True
    return mask


def instance(_random):
    image, mask = phantom(), radial_mask()
    measured = scipy.fft.fft2(image, norm="ortho")[mask]
    return {"image": image, "mask": mask, "b": np.r_[measured.real, measured.imag]}


def error_of(instance, image) -> float:
    return np.linalg.norm(image.ravel() - instance["image"].ravel()) / np.linalg.norm(instance["image"])


def score(instance, answer) -> Score:
    return Score(error_of(instance, answer["image"]))


def splitting(instance, thresholds, relaxation):
    """Yields the images of our own iteration: p-shrinkage of the gradient at p = 0, and an exact image step by two real FFTs."""
    mask = instance["mask"] > 0
    data = np.zeros((SIDE, SIDE), complex)
    data[mask] = [1, 1j] @ instance["b"].reshape(2, -1) * SIDE
    mask, data = mask[:, : SIDE // 2 + 1], data[:, : SIDE // 2 + 1]
    waves = 4 * np.sin(np.pi * np.arange(SIDE) / SIDE) ** 2
    reaches = np.where(mask, 0, 1 / np.maximum(waves[:, None] + waves[: SIDE // 2 + 1], 1e-300))
    image = scipy.fft.irfft2(data)
    # The multipliers, plus the share of the last shrunk gradient that the relaxation carries over.
    down, across = np.zeros_like(image), np.zeros_like(image)
    for threshold, following in zip(thresholds, thresholds[1:]):
        scaled = relaxation * image
        down += np.roll(scaled, -1, 0) - scaled
        across += np.roll(scaled, -1, 1) - scaled
        removed = threshold**2 / np.maximum(down * down + across * across, threshold**2)
        pulled = 1 - removed * (1 + following / threshold)
        pull_down, pull_across = pulled * down, pulled * across
        carried = (1 - relaxation) + removed * (following / threshold + relaxation - 1)
        down *= carried
        across *= carried
        pull = np.roll(pull_down, 1, 0) - pull_down + np.roll(pull_across, 1, 1) - pull_across
        image = scipy.fft.irfft2(scipy.fft.rfft2(pull) * reaches + data)
        yield image


fewest_steps = {}


def in_numpy(instance, search, settle, relaxation):
    """Its best case: an untimed run finds the first step that is accurate. The threshold falls over `search` steps, then by `settle` a step."""
    thresholds = np.r_[np.geomspace(0.15, 0.01, search), 0.01 * settle ** np.arange(1, 600)]
    key = (search, settle, relaxation)
    if key not in fewest_steps:
        errors = (error_of(instance, image) for image in splitting(instance, thresholds, relaxation))
        fewest_steps[key] = next((step for step, error in enumerate(errors, 2) if error <= ACCURACY), len(thresholds))

    def solve():
        for image in splitting(instance, thresholds[: fewest_steps[key]], relaxation):
            pass
        return {"image": image}

    return solve


SETTINGS = [{"search": search, "settle": settle, "relaxation": relaxation} for search in (150, 300, 600) for settle in (0.99, 0.97) for relaxation in (1, 1.5)]
CASES = [
    Case(
        "lines",
        "Phantom from 10 lines, 256 × 256",
        instance,
        score,
        lambda score, _: score.objective <= ACCURACY,
        [Peer("the same iteration in NumPy", in_numpy, 3, SETTINGS, slow=True)],
        instances=1,
    )
]
