"""Force and moment as weighted sums of sensors."""

import numpy as np

from flumeloads.pipeline.common.arrays import Floats, Mask
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.signals.faces import DIGITS, Face, Point

NORMAL, FORCE_X, FORCE_Z, MOMENT_X, MOMENT_Z = range(5)
"""The rows of `face_weights`."""
_FRONT_OR_BACK: Studied[float] = 0.3  # the cosine of the angle from which a sensor counts as on the front, or the back


def facing_the_waves(angle_deg: Floats) -> Mask:
    """The sensors that do so most squarely."""
    facing = np.cos(np.radians(angle_deg))
    return np.asarray(facing >= facing.max(initial=-1.0) - 1e-9)


def is_one_sided(angle: Floats) -> bool:
    """Whether these angles, in radians, all lie on one side of the waves' direction."""
    return bool((np.sin(angle) > -1e-9).all() or (np.sin(angle) < 1e-9).all())


def face_diagram(face: Face, along_m: Floats) -> tuple[Floats, Floats]:
    """For sensors so far along a face: the places between which the pressure is straight, and as sensors × places the
    share of each sensor in it. Sensors at one place are averaged. On a closed outline the last is joined to the first.
    """
    places, place_of, sharing = np.unique(along_m, return_inverse=True, return_counts=True)
    length_m, (first, last) = face.corners_m[-1], face.ends
    knots = np.union1d(face.corners_m, places)
    knots = knots[(knots >= places[0] * (first == "none")) & (knots <= (places[-1] if last == "none" else length_m))]
    before, after = int(first == "zero" and places[0] > 0), int(last == "zero" and places[-1] < length_m)
    known = np.concatenate([[0.0] * before, places, [length_m] * after])
    period = length_m if face.points_m[0] == face.points_m[-1] and first == last == "hold" else None
    shares = [np.interp(knots, known, one, period=period) for one in np.eye(len(places), len(known), before)]
    return knots, (shares / sharing[:, None])[place_of]


def face_weights(face: Face, along_m: Floats, pivot_m: Point) -> Floats:
    """The exact integrals of that diagram, as five rows with a weight for each sensor.

    They give ∫ p ds, F_x = ∫ p dz, F_z = −∫ p dx, and the two parts of the moment about the pivot, ∫ p (z − z0) dz and
    ∫ p (x − x0) dx.
    """
    knots, shares = face_diagram(face, along_m)
    x, z = ((face.at(knots) - pivot_m) * [face.direction, 1]).T
    steps, arms = np.diff([knots, z, -x, z, x]), np.array([*np.ones((3, len(knots))), z, x])
    weights = np.zeros((5, len(knots)))
    weights[:, :-1] += steps * (2 * arms[:, :-1] + arms[:, 1:]) / 6
    weights[:, 1:] += steps * (arms[:, :-1] + 2 * arms[:, 1:]) / 6
    return np.asarray((weights[:, None] * shares).sum(axis=2))


def wall_face(foot_m: Point, top_m: float, direction: int = 1) -> Face:
    """The plain wall: the lowest sensor's pressure is held down to the foot, and nothing acts above the highest."""
    return Face("wall", (foot_m, (foot_m[0], top_m)), ("hold", "none"), direction)


def line_weights(z_m: Floats, foot_z_m: float) -> Floats:
    """Two rows: the force on a plain wall, and its moment about the foot."""
    foot_m = (0.0, foot_z_m)
    return face_weights(wall_face(foot_m, z_m.max()), (z_m - foot_z_m).round(DIGITS), foot_m)[[FORCE_X, MOMENT_X]]


def in_rings(z_m: Floats, angle_deg: Floats) -> Mask:
    """Sensors at heights that have three or more angles, on the front and on the back."""
    found = np.zeros(len(z_m), bool)
    for height in np.unique(z_m):
        facing = np.cos(np.radians(np.unique(angle_deg[z_m == height] % 360)))
        found[z_m == height] = len(facing) >= 3 and facing.min() < -_FRONT_OR_BACK and facing.max() > _FRONT_OR_BACK
    return found


def section_weights(angle_deg: Floats, diameter_m: float) -> Floats:
    """The in-line force per metre of height, ∮ p cos θ R dθ, with θ = 0 facing the waves.

    A ring that covers one side only is mirrored. The periodic trapezoid rule is adjusted as little as possible so that
    it stays exact, on uneven angles too, for a uniform pressure and for the first harmonics.
    """
    angle = np.radians(angle_deg % 360)
    around = np.concatenate([angle, -angle % (2 * np.pi)]) if is_one_sided(angle) else angle
    places, place_of, sharing = np.unique(around.round(9), return_inverse=True, return_counts=True)
    arcs = np.diff(places, append=places[0] + 2 * np.pi)
    weights = (arcs + np.roll(arcs, 1)) / 2 * np.cos(places)
    harmonics = np.array([np.ones_like(places), np.cos(places), np.sin(places)])
    weights += np.linalg.lstsq(harmonics, np.array([0, np.pi, 0]) - harmonics @ weights)[0]
    result: Floats = (weights / sharing)[place_of].reshape(-1, len(angle)).sum(axis=0) * diameter_m / 2
    return result


def ring_weights(z_m: Floats, angle_deg: Floats, diameter_m: float, foot_z_m: float) -> Floats:
    """Whole-body weights from rings of sensors; NaN if fewer than two rings are whole."""
    whole = in_rings(z_m, angle_deg)
    heights = np.unique(z_m[whole])
    if len(heights) < 2:
        return np.full((2, len(z_m)), np.nan)
    weights = np.zeros((2, len(z_m)))
    for height, vertical in zip(heights, line_weights(heights, foot_z_m).T, strict=True):
        ring = z_m == height
        weights[:, ring] = np.outer(vertical, section_weights(angle_deg[ring], diameter_m))
    return weights
