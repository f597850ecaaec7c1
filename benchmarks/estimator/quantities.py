"""The quantities that a probe reports, under their names in results.json."""
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Fields = dict[str, Array]

KINDS = {
    "u": "value", "w": "value",
    **dict.fromkeys(("flux.0", "flux.1", "flux.2"), "flux"),
    **dict.fromkeys(("mx", "my", "mxy", "m1", "m2"), "moment"),
    **dict.fromkeys(("qx", "qy"), "shear"),
    **dict.fromkeys(("sx", "sy", "sxy", "von_mises"), "stress")}


def as_complex(points: Array) -> Array:
    return np.asarray(points[:, 0] + 1j * points[:, 1])


def potential_fields(u: Array, flux: Array) -> Fields:
    """From a plane flux held as x + i y."""
    return {"u": u, "flux.0": flux.real, "flux.1": flux.imag}


def plate_fields(w: Array, w_zz: Array, laplacian: Array, laplacian_z: Array,
                 rigidity: float, nu: float) -> Fields:
    """From derivatives by z = x + i y, with its conjugate held fixed."""
    mean = -rigidity * (1 + nu) * laplacian / 2
    deviator = -2 * rigidity * (1 - nu) * w_zz
    shear = -2 * rigidity * laplacian_z
    return {"w": w, "mx": mean + deviator.real, "my": mean - deviator.real,
            "mxy": -deviator.imag, "qx": shear.real, "qy": -shear.imag}


def turned(fields: Fields, angle: Array | float) -> Fields:
    """The components of a solution that is turned anticlockwise."""
    result = dict(fields)
    turn = np.exp(1j * angle)
    for x, y in (("qx", "qy"), ("flux.0", "flux.1")):
        if y in fields:
            vector = (fields[x] + 1j * fields[y]) * turn
            result[x], result[y] = vector.real, vector.imag
    if "mx" in fields:
        mean = (fields["mx"] + fields["my"]) / 2
        deviator = (fields["mx"] - mean + 1j * fields["mxy"]) * turn**2
        result.update(mx=mean + deviator.real, my=mean - deviator.real,
                      mxy=deviator.imag)
    return result


def completed(fields: Fields, thickness: float | None) -> Fields:
    """Adds a plate's principal moments and, given a thickness, stresses."""
    if "mx" not in fields:
        return fields
    mx, my, mxy = fields["mx"], fields["my"], fields["mxy"]
    radius = np.hypot((mx - my) / 2, mxy)
    result = {**fields, "m1": (mx + my) / 2 + radius,
              "m2": (mx + my) / 2 - radius}
    if thickness is not None:
        sx, sy, sxy = (6 * m / thickness**2 for m in (mx, my, mxy))
        result.update(sx=sx, sy=sy, sxy=sxy, von_mises=np.sqrt(
            sx**2 - sx * sy + sy**2 + 3 * sxy**2))
    return result


def magnitudes(fields: Fields) -> Fields:
    """By kind: the length of a vector, or the largest principal value."""
    result = {}
    for kind in {KINDS[name] for name in fields}:
        parts = np.abs([values for name, values in fields.items()
                        if KINDS[name] == kind])
        result[kind] = np.linalg.norm(parts, axis=0)
    if "mx" in fields:
        result["moment"] = np.maximum(fields["m1"], -fields["m2"])
    if "sx" in fields:
        sx, sy = fields["sx"], fields["sy"]
        result["stress"] = (np.abs(sx + sy) / 2
                            + np.hypot((sx - sy) / 2, fields["sxy"]))
    return result
