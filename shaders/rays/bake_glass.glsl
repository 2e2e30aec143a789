// Finds a glass's own colours, from a hit at normal incidence.
#include "lib/dielectric.glsl"
#include "lib/gbuffer_layout.glsl"
#include "rays/glass.glsl"

layout(rgba32ui) readonly uniform uimage2D transmittance_map;
layout(rgba32ui) readonly uniform uimage2D material_map;
layout(rgba32f) readonly uniform image2D emission_map;
uniform vec2 u_is_constant;  // for each kind of ray, and for all alike
out uvec4 out_glass;

void main() {
  Transmittance t = unpack_transmittance(imageLoad(transmittance_map, ivec2(0)));
  Material material = unpack_material(imageLoad(material_map, ivec2(0)));
  vec4 emission_and_coat = imageLoad(emission_map, ivec2(0));
  float f0 = fresnel_dielectric(1.0, abs(t.ior));
  Glass g;
  g.reflects = max_of(material.f0) > 0.0;
  g.reflected = material.f0 / max(f0, 1e-6);
  g.transmitted = t.transmitted / (g.reflects ? max(1.0 - f0, 1e-3) : 1.0);
  g.ior = t.ior;
  g.roughness = t.roughness;
  g.absorption = t.absorption;
  bool has_other_lobes = max_of(material.diffuse + t.clear + emission_and_coat.rgb) + emission_and_coat.a > 0.002 ||
                         max_of(g.reflected) > 1.01 || (g.reflects && abs(material.roughness - t.roughness) > 0.01);
  g.is_plain = u_is_constant.x > 0.0 && t.ior > 0.0 && max_of(t.transmitted) > 0.0 && !has_other_lobes;
  g.is_always_plain = g.is_plain && u_is_constant.y > 0.0;
  out_glass = pack_glass(g);
}
