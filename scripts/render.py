"""Draws warped plates side by side in ParaView; scripts/pictures runs it.

usage: render.py PICTURE FILE VECTORS [FILE VECTORS]...
"""
import sys
from typing import Any

from paraview import simple

SPACING = 1.12


def show_warped(view: Any, file: str, vectors: str, place: float) -> None:
    """Scales the plate to unit size, and bends it downwards."""
    reader = simple.OpenDataFile(file)
    reader.UpdatePipeline()
    x0, x1, y0, y1, _, _ = reader.GetDataInformation().GetBounds()
    size = ((x1 - x0) * (y1 - y0)) ** 0.5
    low, high = reader.PointData[vectors].GetRange(2)
    warped = simple.WarpByVector(reader, Vectors=["POINTS", vectors],
                                 ScaleFactor=-0.12 * size / max(-low, high))
    centred = simple.Transform(warped)
    centred.Transform.Translate = [-(x0 + x1) / 2, -(y0 + y1) / 2, 0]
    placed = simple.Transform(centred)
    placed.Transform.Scale = [0.78 / size] * 3
    placed.Transform.Rotate = [0, 0, 25]
    placed.Transform.Translate = [SPACING * place, 0, 0]
    display = simple.Show(placed, view, NonlinearSubdivisionLevel=2, Ambient=0.15)
    simple.ColorBy(display, ("POINTS", vectors, "Z"), separate=True)
    colours = simple.GetColorTransferFunction(vectors, display, separate=True)
    colours.ApplyPreset("Viridis (matplotlib)", True)
    colours.RescaleTransferFunction(*placed.PointData[vectors].GetRange(2))
    colours.NumberOfTableValues = 16


def main(picture: str, *sources: str) -> None:
    view = simple.CreateRenderView(ViewSize=[1200, 300], OrientationAxesVisibility=0,
                                   UseColorPaletteForBackground=0, Background=[1, 1, 1])
    plates = list(zip(sources[::2], sources[1::2]))
    for place, (file, vectors) in enumerate(plates):
        show_warped(view, file, vectors, place - (len(plates) - 1) / 2)
    simple.Render(view)
    view.CameraParallelProjection = 1
    view.CameraParallelScale = 0.43
    view.CameraPosition = [0, -8, 6]
    view.CameraFocalPoint = [0, 0, -0.05]
    view.CameraViewUp = [0, 0, 1]
    simple.SaveScreenshot(picture, view)


if __name__ == "__main__":
    main(*sys.argv[1:])
