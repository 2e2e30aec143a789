// A few samples meet a thin strand in some pixels and miss it in the next. This blurs along it, and not across.
#include "lib/common.glsl"

layout(rgba32ui) readonly uniform uimage2D bits_map;  // of the samples' mean
layout(rgba32f) readonly uniform image2D flow_map;
uniform ivec2 u_size;
uniform ivec2 u_canvas_offset;
uniform float u_reach;  // in pixels
out vec4 out_mean;

#define TAPS 4  // to each side

vec4 mean_at(ivec2 pixel) {
  return uintBitsToFloat(imageLoad(bits_map, clamp(pixel, ivec2(0), u_size - 1)));
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec3 flow = imageLoad(flow_map, pixel + u_canvas_offset).xyz;
  // Where strands cross, they have no one direction.
  float reach = u_reach * min(flow.z, 1.0) * dot(flow.xy, flow.xy) / max(squared(flow.z), 1e-6);
  float angle = flow.z > 0.0 ? 0.5 * atan(flow.y, flow.x + 1e-9) : 0.0;
  vec2 along = vec2(cos(angle), sin(angle));
  // Taps lie on whole rows or columns, and so blur between two pixels only.
  vec2 stride = along / max(abs(along.x), abs(along.y));
  vec4 total = mean_at(pixel);
  float weights = 1.0;
  for (int i = 0; i < (reach > 0.5 ? 2 * TAPS : 0); i++) {
    vec2 place = stride * float((i >> 1) + 1) * float(2 * (i & 1) - 1);
    vec2 between = fract(place + 1e-4);
    ivec2 first = pixel + ivec2(floor(place + 1e-4));
    float weight = clamp01(1.0 - length(place) / (reach + 1.0));
    weight *= min(imageLoad(flow_map, clamp(pixel + ivec2(round(place)), ivec2(0), u_size - 1) + u_canvas_offset).z, 1.0);
    total += weight * mix(mean_at(first), mean_at(first + ivec2(step(1e-3, between))), max(between.x, between.y));
    weights += weight;
  }
  out_mean = total / weights;
}
