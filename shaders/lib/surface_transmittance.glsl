// What a node tree's result lets through.
#include "lib/transmittance.glsl"

Transmittance transmittance_of(Surface s, ShadingPoint point) {
  Transmittance t;
  t.clear = s.clear;
  t.transmitted = s.transmitted;
  t.weight = 1.0;
  t.ior = s.ior / max(s.glass, 1e-9);
  t.roughness = s.transmission_roughness / max(s.glass, 1e-9);
  t.absorption = s.absorption;
  t.backfacing = point.backfacing > 0.5;
  return t;
}
