// What all levels of MULTI_RESOLUTION do. Hoang and Low 2010. A level keeps one pixel of the G-buffer in
// each block, searches a few of its own texels around, and joins that with what the coarser levels found.
// Both are kept for eight azimuths, so that the join counts no occluder twice and loses none beside another.
#include "lib/octahedral.glsl"
#include "occlusion/estimators/slice_integral.glsl"

#define AZIMUTHS 8

// The depth's bits, the normal, and a byte for each azimuth. The coarsest level is given one empty texel.
layout(rgba32ui) readonly uniform uimage2D coarser_map;

// Blocks are the whole frame's, so that a tile has the same ones.
ivec2 level_pixel(ivec2 texel, int level) {
  return clamp((texel << level) - (u_canvas_origin & ((1 << level) - 1)), ivec2(0), u_view_size - 1);
}

// A byte holds the square root, since most values are small.
uint pack_horizons(vec4 hidden) {
  uvec4 bytes = uvec4(sqrt(clamp(hidden * 0.625, 0.0, 1.0)) * 255.0 + 0.5);
  return bytes.x | (bytes.y << 8u) | (bytes.z << 16u) | (bytes.w << 24u);
}

vec4 unpack_horizons(uint bits) {
  vec4 roots = vec4(uvec4(bits, bits >> 8u, bits >> 16u, bits >> 24u) & 0xffu) / 255.0;
  return roots * roots * 1.6;
}

struct Horizons {
  vec4 upper;  // what is hidden along each azimuth of the screen's upper half
  vec4 lower;
};

// Bilateral upsampling: of the four coarser texels around, those on the receiver's own surface count.
Horizons carried_to(Receiver p, int level) {
  int coarser = level + 1;
  vec2 place = (p.pixel - 0.5 + vec2(u_canvas_origin & ((1 << coarser) - 1))) / float(1 << coarser);
  float texel_size = float(1 << coarser) * u_image_plane.x * spread_at(-p.position.z);
  Horizons sum;
  sum.upper = sum.lower = vec4(0.0);
  float total = 1e-4;
  for (int i = 0; i < 4; i++) {
    ivec2 corner = ivec2(i & 1, i >> 1);
    ivec2 texel = ivec2(place) + corner;
    uvec4 found = imageLoad(coarser_map, min(texel, imageSize(coarser_map) - 1));
    float depth = uintBitsToFloat(found.x);
    vec3 apart = (view_position(vec2(level_pixel(texel, coarser)) + 0.5, depth) - p.position) / texel_size;
    vec2 share = mix(1.0 - fract(place), fract(place), vec2(corner));
    float alike = squared(squared(0.5 + 0.5 * dot(unpack_normal(found.y), p.normal)));
    float close = 1.0 / squared(1.0 + 4.0 * squared(dot(apart, p.normal)) + 0.02 * dot(apart, apart));
    float weight = depth > 0.0 ? (share.x * share.y + 0.01) * squared(alike) * close : 0.0;
    sum.upper += weight * unpack_horizons(found.z);
    sum.lower += weight * unpack_horizons(found.w);
    total += weight;
  }
  sum.upper /= total;
  sum.lower /= total;
  return sum;
}

// The kernel is a ring: finer levels cover its inside, down to the finest, whose kernel is a disc. As in the
// paper's join, the strongest tap is tempered by the mean, which is lower where the occluder is thin.
float hidden_along(Receiver p, vec2 heading, int level) {
  int rings = (u_taps + AZIMUTHS - 1) / AZIMUTHS;
  float octaves = level == 0 ? 2.0 : 1.0;
  float strongest = 0.0;
  float sum = 0.0;
  for (int ring = 0; ring < rings; ring++) {
    float texels = PYRAMID_KERNEL_RADIUS * exp2(-octaves * (float(ring) + p.noise.y) / float(rings));
    float hidden = 0.0;
    for (int layer = 0; layer < LAYERS; layer++) {
      hidden = max(hidden, hidden_by(p, tap_at(p, floor(heading * texels + 0.5) * float(1 << level), layer)));
    }
    strongest = max(strongest, hidden);
    sum += hidden;
  }
  return 0.5 * (strongest + sum / float(rings));
}

vec2 azimuth_heading(Receiver p, int azimuth) {
  return on_circle((float(azimuth) + fract(p.noise.x)) / float(AZIMUTHS));
}

Horizons horizons_at(Receiver p, int level) {
  Horizons found = carried_to(p, level);
  for (int i = 0; i < AZIMUTHS / 2; i++) {
    vec2 heading = azimuth_heading(p, i);
    found.upper[i] = max(found.upper[i], hidden_along(p, heading, level));
    found.lower[i] = max(found.lower[i], hidden_along(p, -heading, level));
  }
  return found;
}
