// The lobe of a camera's surface that a ray is sent through: its reflection or, with REFRACTION, its transmission.
#include "lib/surface_buffer.glsl"
#include "lib/traced_lobe.glsl"
#ifdef LAYER
#include "lib/transmittance.glsl"

layout(rgba32ui) readonly uniform uimage2D transmittance_map;
#endif
layout(rgba32f) readonly uniform image2D emission_map;
uniform ivec2 u_corner;  // the surface buffer's pixel at the target's first

ivec2 own_pixel() {
  return ivec2(gl_FragCoord.xy) + u_corner;
}

// Left, right, below and above.
ivec2 step_to(int side) {
  return ivec2(side == 0 ? -1 : int(side == 1), side == 2 ? -1 : int(side == 3));
}

ivec2 neighbour_of(ivec2 pixel, int side) {
  return clamp(pixel + step_to(side), ivec2(0), u_view_size - 1);
}

TracedLobe lobe_at(ivec2 pixel) {
  uvec4 surface = imageLoad(surface_map, pixel);
  Material material = material_at(pixel);
  Coat coat = coat_of(material, imageLoad(emission_map, min(pixel, imageSize(emission_map) - 1)).a, surface);
  TracedLobe lobe = traced_lobe(material, coat, surface);
#ifdef LAYER
  Transmittance t = unpack_transmittance(imageLoad(transmittance_map, pixel));
  float own = t.weight * (coat.albedo + max_of(material.f0) + mean_of(material.diffuse));
  lobe.prominence *= own / max(own + mean_of(t.clear + t.transmitted), 1e-6);
#ifdef REFRACTION
  lobe.normal = unpack_normal(surface.y);
  lobe.roughness = t.roughness;
  lobe.stretch = vec3(0.0);
  lobe.albedo = lobe.prominence = max_of(t.transmitted);
  lobe.share = float(lobe.prominence > 0.0);
#endif
#endif
  return lobe;
}
