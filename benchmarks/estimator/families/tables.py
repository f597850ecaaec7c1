"""The tables of a problem file that several families share."""
from ..draw import Draw
from ..exact.section import Section
from ..problem import Tables


def draw_length(draw: Draw) -> float:
    """Mostly in metres, sometimes in millimetres."""
    return draw.scale(300, 5000) if draw.chance(0.1) else draw.scale(0.3, 10)


def draw_section(draw: Draw, span: float, mindlin: bool = False,
                 thinnest: float = 0.01) -> Section:
    rigidity, nu = draw.scale(0.1, 1e7), draw.choice((0, 0.15, 0.2, 0.3, 0.45))
    thickness = draw.scale(thinnest * span, 0.2 * span)
    return Section(rigidity, nu,
                   thickness if mindlin or draw.chance(0.2) else None, mindlin)


def plate_tables(section: Section, edges: dict[str, str]) -> Tables:
    material = {"poisson_ratio": section.nu}
    if section.thickness is None:
        material["rigidity"] = section.rigidity
    else:
        material["thickness"] = section.thickness
        material["young"] = (12 * (1 - section.nu**2) * section.rigidity
                             / section.thickness**3)
    if section.foundation:
        material["foundation"] = section.foundation
    return {"problem": {"equation": "mindlin" if section.mindlin
                        else "kirchhoff"},
            "material": material,
            "boundary": [{"on": name, "type": edge}
                         for name, edge in edges.items()]}


def poisson_tables(conductivity: float, source: float | str = 0,
                   reaction: float = 0, value: float | str = 0) -> Tables:
    """With u held at `value` all round."""
    return {"problem": {"equation": "poisson"},
            "material": {"conductivity": conductivity,
                         **({"reaction": reaction} if reaction else {})},
            "load": {"source": source} if source else {},
            "boundary": [{"on": "all", "type": "dirichlet", "value": value}]}


def tightest_for_plate(tables: Tables) -> float:
    """Cubic simplex splines give shears to the first order only."""
    simplex = "basis" in tables or "mesh" in tables["geometry"]
    return 1e-2 if simplex else 1e-4
