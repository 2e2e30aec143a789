// Leaves each material only the lobes that are to be baked.
#include "lib/reflectance.glsl"

layout(rgba32ui) readonly uniform uimage2D surface_map;
layout(rgba32ui) readonly uniform uimage2D material_map;
layout(rgba32f) readonly uniform image2D emission_map;
uniform float u_keeps_diffuse;
uniform float u_keeps_glossy;
uniform float u_keeps_emission;
uniform float u_is_white;
out uvec4 out_surface;
out uvec4 out_material;
out vec4 out_emission;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Material m = unpack_material(imageLoad(material_map, pixel));
  if (u_keeps_glossy == 0.0) {
    m.diffuse = u_is_white > 0.0 ? vec3(1.0) : reflectance_of(m, 1.0).diffuse;
    m.f0 = vec3(0.0);
    m.f90_weight = m.dielectric_f0 = 0.0;
  }
  m.diffuse *= u_keeps_diffuse;
  vec4 emission = imageLoad(emission_map, pixel);
  out_surface = imageLoad(surface_map, pixel);
  out_surface.w &= ~TAG_FOLLOWED;
  out_material = pack_material(m);
  out_emission = vec4(u_keeps_emission * emission.rgb, u_keeps_glossy > 0.0 ? emission.a : 0.0);
}
