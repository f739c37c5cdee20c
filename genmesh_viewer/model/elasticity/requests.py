"""The requests of elasticity, which the Stress view, the Modes view and the verbs share."""

from collections.abc import Generator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from genmesh import Mesh, MeshError, elasticity
from genmesh.base.arrays import FloatArray, positions
from genmesh.base.wording import counted
from genmesh.cracks.crack import Crack
from genmesh.fracture.named import Fracture
from genmesh.io.files.atomic import replacing
from genmesh.physics.elasticity.advance import Law
from genmesh.physics.elasticity.growth import Growth, Stage, growing, next_stage
from genmesh.physics.elasticity.intensity import Front, as_csv
from genmesh.physics.elasticity.recovery import COMPONENTS
from genmesh.physics.elasticity.stress import Stress
from genmesh.physics.elasticity.vibration import Vibration
from genmesh.progress import Progress
from genmesh_viewer.model.elasticity.body import Body
from genmesh_viewer.model.request import ExportedRequest, Fields, Request


@dataclass(frozen=True)
class StressRequest(ExportedRequest):
    """Its answer lives on a mesh of its own, which is refined at the fronts."""

    label = "Finding the stress"
    body: Body
    refine: bool = True

    def answer(self, mesh: Mesh, progress: Progress) -> Stress:
        return elasticity.stress(
            mesh, **self.body.keywords(), refine=self.refine, progress=progress
        )

    def script(self, answer: Stress | None) -> str:
        call = _call("stress", "stress", self.body, refine=self.refine)
        return f"{call}\nprint(stress.csv())"

    def fields(self, mesh: Mesh, answer: Stress) -> Fields:
        """On the mesh that was asked about, or on the answer's own."""
        rows = slice(None) if mesh is answer.mesh else answer.vertices_of(mesh)
        stresses = {
            f"stress_{n}": x[rows] for n, x in zip(COMPONENTS, answer.components.T, strict=True)
        }
        moved = _in_space(answer.displacement[rows])
        return {"displacement": moved, "von_mises": answer.von_mises[rows], **stresses}

    def summary(self) -> str:
        if not self.body.loads().acts:
            raise MeshError("Nothing loads the body. Press a preset in the Stress view.")
        return "The displacement and the stress, as point data."


@dataclass(frozen=True)
class VibrationRequest(ExportedRequest):
    label = "Finding the modes"
    body: Body
    count: int = 10

    def __post_init__(self) -> None:
        # Loads change no mode, so a request must not differ by them.
        unloaded = replace(self.body, traction=(), pressure=(), force=(), gravity="")
        object.__setattr__(self, "body", unloaded)

    def answer(self, mesh: Mesh, progress: Progress) -> Vibration:
        return elasticity.vibrate(mesh, **self.body.keywords(), count=self.count, progress=progress)

    def script(self, answer: Vibration | None) -> str:
        call = _call("modes", "vibrate", self.body, count=self.count)
        return f"{call}\nprint(modes.frequencies)"

    def fields(self, mesh: Mesh, answer: Vibration) -> Fields:
        return {f"mode_{i + 1}": _in_space(answer.shapes[:, i]) for i in range(len(answer))}

    def summary(self) -> str:
        return f"The lowest {counted(self.count, 'mode')} of vibration, as point data."


@dataclass(frozen=True)
class GrowthRequest(Request):
    """The `cracks` are put in the mesh with the knife, and grow with whatever is cut already."""

    label = "Growing the cracks"
    body: Body
    law: Law
    steps: int
    cracks: tuple[tuple[str, Crack], ...] = ()

    def answer(self, mesh: Mesh, progress: Progress) -> Generator[Growth, None, Growth]:
        how = {"cracks": dict(self.cracks), "steps": self.steps, "law": self.law}
        for growth in growing(mesh, **(self.body.keywords() | how), progress=progress):
            yield growth
        return growth

    def script(self, answer: Growth | None) -> str:
        return f"{self.call()}\nprint(growth.stages[-1].cracks)"

    def call(self) -> str:
        return _call(
            "growth",
            "grow",
            self.body,
            cracks=dict(self.cracks),
            steps=self.steps,
            **asdict(self.law),
        )


@dataclass(frozen=True)
class StepRequest(Request):
    """One more step of some growth, on the same mesh: the stage after `former`, or the first."""

    label = "Growing the cracks"
    growth: GrowthRequest
    former: Stage | None = None

    def answer(self, mesh: Mesh, progress: Progress) -> tuple[Stage, Stress]:
        how = {"former": self.former or dict(self.growth.cracks), "law": self.growth.law}
        return next_stage(mesh, **(self.growth.body.keywords() | how), progress=progress)

    def script(self, answer: tuple[Stage, Stress] | None) -> str:
        return self.growth.script(None)


def named_fronts(fronts: Sequence[Front], fractures: Sequence[Fracture]) -> list[Front]:
    """The fronts under the names of the document's fractures, and not of the mesh's groups."""
    named = []
    for front in fronts:
        shares = ((f, np.mean(positions(f.facets, front.facets) >= 0)) for f in fractures)
        own = (f for f, share in shares if f.enabled and share > 0.5)
        named.append(replace(front, name=next((f.name for f in own), front.name)))
    return named


def write_factors(path: Path, fronts: Sequence[Front]) -> None:
    with replacing(path) as draft:
        # The mark tells Excel that names are in UTF-8.
        text = as_csv(fronts)
        draft.write_text(text, "utf-8" if text.isascii() else "utf-8-sig")


def _in_space(vectors: FloatArray) -> FloatArray:
    return np.pad(vectors, ((0, 0), (0, 3 - vectors.shape[1])))


def _call(name: str, function: str, body: Body, **more: object) -> str:
    lines = "".join(f"    {key}={x!r},\n" for key, x in (body.keywords() | more).items())
    imports = "from genmesh.elasticity import Loads, Material"
    return f"{imports}\n\n{name} = genmesh.elasticity.{function}(\n    mesh,\n{lines})"
