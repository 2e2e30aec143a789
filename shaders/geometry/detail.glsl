// Finds the pixels that further samples would change: edges, texture, highlights, penumbrae and partial
// alpha. AO is left out on purpose, so that it cannot change how anything else is sampled.
// Writes -1 for those pixels, and the nearest depth around for the others.
#include "lib/gbuffer_read.glsl"

layout(rgba32f) readonly uniform image2D direct_map;
layout(rgba32f) readonly uniform image2D emission_map;
#ifdef REFLECTIONS
#include "indirect/polish.glsl"
layout(rgba32ui) readonly uniform uimage2D reflection_map;
#endif
#ifdef LAYERED
layout(r32f) readonly uniform image2D front_depth_map;  // of the first transparent layer
uniform float u_has_front;
#endif
out float out_settled_depth;

#define COLOR_CONTRAST 0.03
#define LIGHT_CONTRAST 0.05
#define NO_SURFACE 1e30

struct Pixel {
  float depth;
  vec3 offset;
  uvec4 surface;
  Material material;
  float coat;
  bool veiled;
  vec4 reflection;
  vec4 light;  // and whether it is in a penumbra
};

Pixel pixel_at(ivec2 place) {
  place = min(place, u_view_size - 1);
  Pixel p;
  p.depth = imageLoad(depth_map, place).x;
  p.offset = offset_of(place, p.depth);
  p.surface = imageLoad(surface_map, place);
  p.material = unpack_material(imageLoad(material_map, place));
  p.light = optional_texel(direct_map, place);
  vec4 emission = optional_texel(emission_map, place);
  p.light.rgb += emission.rgb;
  p.coat = emission.a;
  p.reflection = vec4(0.0);
#ifdef REFLECTIONS
  if (polish_of(p.material, unpack_coat(p.coat, p.surface), p.surface).share > 0.0) {
    p.reflection = unpack_reflection(imageLoad(reflection_map, place));
  }
#endif
#ifdef LAYERED
  p.veiled = u_has_front > 0.0 && imageLoad(front_depth_map, place).x > 0.0;
#else
  p.veiled = false;
#endif
  return p;
}

bool contrasts(vec3 a, vec3 b, float share, float least) {
  return max_of(abs(a - b)) > share * max_of(a + b) * 0.5 + least;
}

bool differs(Pixel a, Pixel b) {
  float pixel_size = u_image_plane.x * spread_at(a.depth);
  float roughness = a.coat > 0.0 ? 0.0 : a.material.roughness;
  bool shape = abs(dot(b.offset - a.offset, unpack_facet(a.surface.z))) > 0.5 * pixel_size ||
               distance(unpack_normal(a.surface.y), unpack_normal(b.surface.y)) > 0.01 + 0.1 * roughness ||
               a.surface.w != b.surface.w || a.material.look != b.material.look || (a.surface.z & DITHERED) != 0u;
  bool look = contrasts(a.material.diffuse, b.material.diffuse, COLOR_CONTRAST, 0.001) ||
              contrasts(a.material.specular, b.material.specular, COLOR_CONTRAST, 0.001) ||
              abs(a.material.roughness - b.material.roughness) > 0.03 ||
              contrasts(a.light.rgb, b.light.rgb, LIGHT_CONTRAST, 0.001) || a.light.a > 0.0;
#ifdef REFLECTIONS
  look = look || abs(a.reflection.a - b.reflection.a) > 0.02 || contrasts(a.reflection.rgb, b.reflection.rgb, 0.1, 0.001);
#endif
  return a.veiled || b.veiled || (a.depth > 0.0 && b.depth > 0.0 ? shape || look : a.depth != b.depth);
}

void main() {
  Pixel own = pixel_at(ivec2(gl_FragCoord.xy));
  Pixel right = pixel_at(ivec2(gl_FragCoord.xy) + ivec2(1, 0));
  Pixel above = pixel_at(ivec2(gl_FragCoord.xy) + ivec2(0, 1));
  float nearest = own.depth > 0.0 ? min(own.depth, min(right.depth, above.depth)) : NO_SURFACE;
  out_settled_depth = differs(own, right) || differs(own, above) ? -1.0 : nearest;
}
