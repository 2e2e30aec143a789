// Notes where a surface crosses the line between two cells' centres. The lattice is drawn along each axis,
// with the eye at its low corner and a pixel on each line.
//
// Metal has no image atomics. Where two fragments race, either one leaves a true crossing.
#include "lib/fragment.glsl"
#include "indirect/crossing_layout.glsl"

layout(r32f) uniform image2D span_image;
layout(rg32ui) writeonly uniform uimage2D look_image;
uniform ivec4 u_strides;  // of the pixel's x and y and of the layer, and the first line of this axis
uniform int u_layers;
uniform int u_stopped_rays;
uniform float u_cell_size;
out vec4 out_unused;

// The three drawings may disagree on which side of a surface a centre this near to it lies. Walling it in
// on both sides keeps the lattice tight.
#define DOUBT 0.02

vec3 mean_albedo(Surface s) {
  float cover = s.cover / max(mean_of(s.diffuse), 1e-6);
  float covered = cover + clamp01(50.0 * cover) * (1.0 - cover) / 21.0;
  // A coat that reflects 4% head-on reflects 9% of all light.
  vec3 base = s.diffuse * (1.0 - covered) + s.specular + s.grazing / 21.0;
  return s.coat + mix(base, vec3(1.0 - s.coat), min(1.25 * s.coat, 0.05));
}

void note_crossing(int layer, float place, uvec4 look) {
  if (layer < 0 || layer >= u_layers) {
    return;
  }
  int line = u_strides.w + int(gl_FragCoord.x) * u_strides.x + int(gl_FragCoord.y) * u_strides.y + layer * u_strides.z;
  int known = int(imageLoad(span_image, cell_texel(line)).x);
  int steps = int(clamp01(place - float(layer) + 0.5) * SPAN_STEPS + 1.5);
  int first = known == 0 ? steps : min(known & 4095, steps);
  int last = max(known >> 12, steps);
  imageStore(span_image, cell_texel(line), vec4(float(first | (last << 12))));
  if (steps == first) {
    imageStore(look_image, cell_texel(2 * line), look);
  }
  if (steps == last) {
    imageStore(look_image, cell_texel(2 * line + 1), look);
  }
}

void main() {
  ShadingPoint point = fragment_point();
  Surface s = node_tree(point);
  // The walls of a round thing show more area than it does: half as much again, where it is one cell wide.
  float swelling = 1.0 + min(0.2 * (length(dFdx(point.normal)) + length(dFdy(point.normal))), 0.5);
#ifdef OPAQUE
  float opacity = 1.0;
#else
  float opacity = 1.0 - mean_of(passing_light(s));
  // Clear glass gets no walls: one here and there would show as specks in reflections.
  if (dither(point) >= opacity || (s.glass > 0.5 && opacity < 0.25)) {
    discard;
  }
#endif
  float kept = instance_info.z > 0.5 ? 0.0 : 1.0 / (opacity * swelling);
  uvec4 look = pack_look(
      point.true_normal, sanitized(mean_albedo(s) / opacity, 1.0), sanitized(s.emission * kept, 1e9), u_stopped_rays);
  float place = -depth_of(point) / u_cell_size;
  float doubt = min(DOUBT / max(abs((u_to_view * point.true_normal).z), 1e-3), 0.2);
  for (int layer = int(floor(place + 0.5 - doubt)); layer <= int(floor(place + 0.5 + doubt)); layer++) {
    note_crossing(layer, place, look);
  }
  out_unused = vec4(0.0);
}
