// Adaptive sampling. Finds the pixels that further samples would change: edges, texture, highlights,
// penumbrae and partial alpha. AO is left out on purpose, so that it cannot change how anything else is sampled.
// Writes -1 for those pixels, and the nearest depth around for the others.
#include "lib/surface_buffer.glsl"
#ifdef LOBES
#include "lobes/anisotropy.glsl"
#endif

layout(rgba32f) readonly uniform image2D direct_map;
layout(rgba32f) readonly uniform image2D emission_map;
#ifdef REFLECTIONS
#include "lib/denoising_width.glsl"
#include "lib/traced_map.glsl"
#endif
#ifdef LAYERED
layout(r32f) readonly uniform image2D front_depth_map;  // of the first transparent layer
uniform float u_has_front;
#endif
#ifdef REFRACTION
uniform sampler2D blocked_map;
uniform sampler2D picture_map;  // of the first sample
#endif
out float out_converged_depth;

#define COLOR_CONTRAST 0.03
#define LIGHT_CONTRAST 0.05
#define REFRACTED_CONTRAST 0.12
#define FILTERED_KINK 0.3
#define BLURRED_WIDTH 4.0
#define NO_SURFACE 1e30

struct Pixel {
  float depth;
  vec3 offset;
  uvec4 surface;
  Material material;
  float coat;
  float front_depth;
  vec4 reflection;
  vec4 light;  // and its shadows, as lamps/lamp.glsl marks them
};

Pixel pixel_at(ivec2 place) {
  place = min(place, u_view_size - 1);
  Pixel p;
  SurfacePoint point = surface_point(place);
  p.depth = point.depth;
  p.offset = point.offset;
  p.surface = imageLoad(surface_map, place);
  p.material = material_at(place);
  p.light = imageLoad(direct_map, min(place, imageSize(direct_map) - 1));
  vec4 emission = imageLoad(emission_map, min(place, imageSize(emission_map) - 1));
  p.light.rgb += emission.rgb;
  p.coat = emission.a;
  p.reflection = vec4(0.0);
#ifdef REFLECTIONS
  if (traced_lobe(p.material, coat_of(p.material, p.coat, p.surface), p.surface).share > 0.0) {
    TracedLight reflection = traced_light_at(place);
    // A blurred one has no edges. Partial samples would only repeat its noise, and in stripes.
    p.reflection = denoising_width(reflection.roughness) < BLURRED_WIDTH ? vec4(reflection.radiance, reflection.open) : vec4(0.0);
  }
#endif
#ifdef LAYERED
  p.front_depth = u_has_front > 0.0 ? imageLoad(front_depth_map, place).x : 0.0;
#else
  p.front_depth = 0.0;
#endif
  return p;
}

bool contrasts(vec3 a, vec3 b, float share, float least) {
  return max_of(abs(a - b)) > share * max_of(a + b) * 0.5 + least;
}

bool is_other_surface(Pixel a, Pixel b) {
  float pixel_size = footprint_at_depth(a.depth);
  bool is_other = abs(dot(b.offset - a.offset, unpack_geometric_normal(a.surface.z))) > 0.5 * pixel_size ||
                  a.surface.w != b.surface.w || a.material.object_bits != b.material.object_bits || (a.surface.z & DITHERED) != 0u;
#ifdef REFLECTIONS
  is_other = is_other || abs(a.reflection.a - b.reflection.a) > 0.02 || contrasts(a.reflection.rgb, b.reflection.rgb, 0.1, 0.001);
#endif
  return is_other;
}

float visible_turn(Pixel p) {
  return 0.01 + (p.coat > 0.0 ? 0.0 : 0.1 * p.material.roughness);
}

bool lobes_differ(uvec4 a, uvec4 b) {
  float difference = 0.0;
#ifdef ANISOTROPY
  difference += 0.5 * min(distance(stretch_of(a), stretch_of(b)), distance(stretch_of(a), -stretch_of(b)));
#endif
#ifdef TRANSLUCENT
  difference += distance(fields_of(a, TRANSLUCENT_RECORD), fields_of(b, TRANSLUCENT_RECORD));
#endif
#ifdef COAT_NORMAL
  difference += 3.0 * distance(unpack_axis(record_of(a, COAT_NORMAL_RECORD), 14), unpack_axis(record_of(b, COAT_NORMAL_RECORD), 14));
#endif
  return difference > COLOR_CONTRAST;
}

bool looks_different(Pixel a, Pixel b) {
  return lobes_differ(a.material.records, b.material.records) ||
         distance(unpack_normal(a.surface.y), unpack_normal(b.surface.y)) > visible_turn(a) ||
         contrasts(a.material.diffuse, b.material.diffuse, COLOR_CONTRAST, 0.001) ||
         contrasts(a.material.f0, b.material.f0, COLOR_CONTRAST, 0.001) ||
         abs(a.material.roughness - b.material.roughness) > 0.03 ||
         contrasts(a.light.rgb, b.light.rgb, LIGHT_CONTRAST, 0.001);
}

#ifdef PREFILTERED
// How far the step from a to b is from the one before it.
float normal_kink(uint before, uint a, uint b) {
  return length(unpack_normal(before) + unpack_normal(b) - 2.0 * unpack_normal(a));
}

bool is_kinked(vec3 before, vec3 a, vec3 b, float least) {
  return contrasts(before + b, 2.0 * a, 0.5 * FILTERED_KINK, least);
}

// A filtered image is its own mean already, and so is the middle of an even slope. What is left is creases, the
// edges of shadows, highlights on bumps, and an image's starkest steps.
bool needs_more_than_filtering(Pixel before, Pixel a, Pixel b) {
  float lobe = a.coat > 0.0 ? 0.0 : squared(a.material.roughness);
  return normal_kink(before.surface.x, a.surface.x, b.surface.x) > 2.0 * visible_turn(a) ||
         normal_kink(before.surface.y, a.surface.y, b.surface.y) > max(visible_turn(a), lobe) ||
         distance(unpack_normal(a.surface.y), unpack_normal(b.surface.y)) > max(visible_turn(a), 2.0 * lobe) ||
         is_kinked(before.material.diffuse, a.material.diffuse, b.material.diffuse, 0.02) ||
         is_kinked(before.material.f0, a.material.f0, b.material.f0, 0.02) ||
         is_kinked(before.light.rgb, a.light.rgb, b.light.rgb, 0.002) ||
         (abs(a.light.a - b.light.a) > 0.05 * SHADOW_MARK && contrasts(a.light.rgb, b.light.rgb, LIGHT_CONTRAST, 0.001));
}
#endif

// Rays are dear. Where glass hides all behind it, the picture itself says whether there is detail.
bool layers_differ(Pixel a, Pixel b, ivec2 axis) {
#ifdef REFRACTION
  ivec2 own = ivec2(gl_FragCoord.xy);
  ivec2 next = min(own + axis, u_view_size - 1);
  vec4 first = texelFetch(picture_map, own, 0);
  vec4 second = texelFetch(picture_map, next, 0);
  bool is_open = max_of(1.0 - min(texelFetch(blocked_map, own, 0).rgb, texelFetch(blocked_map, next, 0).rgb)) > 0.0;
  return is_open || abs(a.front_depth - b.front_depth) > 0.02 * a.front_depth || abs(first.a - second.a) > 0.05 ||
         contrasts(first.rgb, second.rgb, REFRACTED_CONTRAST, 0.001);
#else
  return true;
#endif
}

bool differs(Pixel a, ivec2 axis, out float next_depth) {
  Pixel b = pixel_at(ivec2(gl_FragCoord.xy) + axis);
  bool changes = looks_different(a, b);
#ifdef PREFILTERED
  Pixel before = pixel_at(max(ivec2(gl_FragCoord.xy) - axis, 0));
  uint mark = a.material.texture_mark;
  bool is_filtered = mark != 0u && b.material.texture_mark == mark && before.depth > 0.0;
  changes = changes && (!is_filtered || needs_more_than_filtering(before, a, b));
#endif
  changes = changes || is_other_surface(a, b) || a.light.a >= 1.0;
  next_depth = b.front_depth > 0.0 ? b.front_depth : b.depth;
  changes = a.depth > 0.0 && b.depth > 0.0 ? changes : a.depth != b.depth;
  return a.front_depth + b.front_depth > 0.0 ? layers_differ(a, b, axis) : changes;
}

void main() {
  Pixel own = pixel_at(ivec2(gl_FragCoord.xy));
  float right_depth;
  float above_depth;
  bool across = differs(own, ivec2(1, 0), right_depth);
  bool upward = differs(own, ivec2(0, 1), above_depth);
  float depth = own.front_depth > 0.0 ? own.front_depth : own.depth;
  float nearest = depth > 0.0 ? min(depth, min(right_depth, above_depth)) : NO_SURFACE;
  out_converged_depth = across || upward ? -1.0 : nearest;
}
