// Voxelisation: stores where a surface intersects the edge between two cells' centres. The cascade is drawn
// along each axis, with the eye at its low corner and a pixel on each row of edges.
//
// Metal has no image atomics. Where two fragments race, either one leaves a true intersection.
#include "lib/fragment.glsl"
#include "indirect/intersection_layout.glsl"

layout(r32f) uniform image2D span_image;
layout(rg32ui) writeonly uniform uimage2D material_image;
uniform ivec4 u_strides;  // of the pixel's x and y and of the layer, and the first edge of this axis
uniform int u_layers;
uniform int u_stopped_rays;
uniform float u_cell_size;
out vec4 out_unused;

// The three drawings may disagree on which side of a surface a centre this near to it lies. Blocking it
// on both sides keeps the cascade tight.
#define DOUBT 0.02

vec3 mean_albedo(Surface s) {
  float dielectric_f0 = s.dielectric_f0 / max(mean_of(s.diffuse), 1e-6);
  float dielectric_albedo = dielectric_f0 + dielectric_f90_weight(dielectric_f0) * (1.0 - dielectric_f0) * MEAN_SCHLICK_WEIGHT;
  // A coat that reflects 4% at normal incidence reflects 9% of all light.
  vec3 base = s.diffuse * (1.0 - dielectric_albedo) + s.specular + s.f90_gain * MEAN_SCHLICK_WEIGHT;
  return s.coat + mix(base, vec3(1.0 - s.coat), min(1.25 * s.coat, 0.05));
}

void store_intersection(int layer, float place, uvec4 material) {
  if (layer < 0 || layer >= u_layers) {
    return;
  }
  int edge = u_strides.w + int(gl_FragCoord.x) * u_strides.x + int(gl_FragCoord.y) * u_strides.y + layer * u_strides.z;
  int known = int(imageLoad(span_image, cell_texel(edge)).x);
  int steps = int(clamp01(place - float(layer) + 0.5) * SPAN_STEPS + 1.5);
  int first = known == 0 ? steps : min(known & 4095, steps);
  int last = max(known >> 12, steps);
  imageStore(span_image, cell_texel(edge), vec4(float(first | (last << 12))));
  if (steps == first) {
    imageStore(material_image, cell_texel(2 * edge), material);
  }
  if (steps == last) {
    imageStore(material_image, cell_texel(2 * edge + 1), material);
  }
}

void main() {
  ShadingPoint point = fragment_point();
  Surface s = node_tree(point);
  // The faces of a round thing show more area than it does: half as much again, where it is one cell wide.
  float swelling = 1.0 + min(0.2 * (length(dFdx(point.normal)) + length(dFdy(point.normal))), 0.5);
#ifdef OPAQUE
  float opacity = 1.0;
#else
  float opacity = 1.0 - mean_of(passing_light(s));
  // Glass is left to the ray query.
  if (dither(point) >= opacity || s.glass > 0.5) {
    discard;
  }
#endif
  float kept = instance_info.z > 0.5 ? 0.0 : 1.0 / (opacity * swelling);
  uvec4 material = pack_intersection(
      point.true_normal, sanitized(mean_albedo(s) / opacity, 1.0), sanitized(s.emission * kept, 1e9), u_stopped_rays);
  float place = -depth_of(point) / u_cell_size;
  float doubt = min(DOUBT / max(abs((u_to_view * point.true_normal).z), 1e-3), 0.2);
  for (int layer = int(floor(place + 0.5 - doubt)); layer <= int(floor(place + 0.5 + doubt)); layer++) {
    store_intersection(layer, place, material);
  }
  out_unused = vec4(0.0);
}
