"""One picture in the making: what the passes have made for it so far. Only the pipeline hands these on."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from .data.outputs import Output
from .data.shot import Shot
from .data.view import View
from .device.drawing import Mask
from .device.textures import Texture
from .passes.geometry.convergence import Converged
from .passes.geometry.scene_drawing import Selection
from .passes.output.sums import Sums
from .passes.paths.exact_light import ExactLight
from .passes.shading.light_sources import LightSources
from .passes.specular.specular import SpecularSources, ViewEstimates
from .passes.transparency.catcher import Catchers


@dataclass
class KeptLight:
    """Each surface buffer's estimates, from one sample to the next."""

    opaque: ViewEstimates = field(default_factory=ViewEstimates)
    layers: defaultdict[int, ViewEstimates] = field(default_factory=lambda: defaultdict(ViewEstimates))
    catchers: ViewEstimates = field(default_factory=ViewEstimates)


@dataclass(kw_only=True)
class Frame:
    shot: Shot  # with the outputs that the rasteriser makes
    outputs: tuple[Output, ...]
    specular: SpecularSources
    catchers: Catchers | None
    sums: Sums
    blending: bool  # whether transparent layers are looked for
    views: list[View]  # more than one where the camera moves
    exact: ExactLight | None = None
    samples: int = 0
    kept: KeptLight = field(default_factory=KeptLight)
    surfaces: Mask = field(default_factory=Mask)  # of the latest sample
    converged: Converged | None = None
    visible: Selection | None = None  # in the first sample
    strand_flow: Texture | None = None

    @property
    def sources(self) -> LightSources:
        return self.specular.light

    @property
    def is_finished(self) -> bool:
        return self.samples >= self.shot.settings.samples

    @property
    def is_provisional(self) -> bool:
        """Whether its indirect light was made for an earlier state of the scene or view."""
        return bool(self.sources.indirect and self.sources.indirect.is_stale)

    def renewed(self, fresh: "Frame") -> "Frame":
        """`fresh` is this frame with its light up to date. If that is the same, the samples still hold."""
        old, new = self.sources.indirect, fresh.sources.indirect
        if not (old and new and old.cache is new.cache) or self.catchers:
            return fresh
        self.specular = self.specular._replace(light=replace(self.sources, indirect=new))
        return self
