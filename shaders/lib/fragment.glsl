// The surface point under a fragment of geometry/geometry.vert.glsl, and its material.
#include "lib/view.glsl"
#include "lib/instance.glsl"
#include "lib/noise.glsl"
#include "nodes/interface.glsl"

uniform int u_ray;
#ifdef CLIPPED_BY_RANGE
uniform vec2 u_ranges;
#endif
uniform ivec2 u_frame_offset;
uniform ivec2 u_dither;  // the sample, and their number raised to a power of two; 0 cuts at half alpha

vec4 object_column(int column) {
  return instance_column(instance_index, column);
}

#include <tree>

float depth_of(ShadingPoint point) {
  return -(u_to_view * point.offset).z;
}

ShadingPoint fragment_point() {
  ShadingPoint point = new_point(u_ray);
  // Most other rays start behind a transparent surface, or pass one, wherever that matters.
  point.depths.z = int(u_ray != CAMERA_RAY);
  point.offset = surface_offset;
  point.incoming = toward_eye(surface_offset);
#ifdef TRIANGLES
  // In units of the distance, so that the product stays in range at any scale.
  float unit = 1.0 / max_of(abs(surface_offset));
  vec3 geometric_normal = cross(dFdx(surface_offset) * unit, dFdy(surface_offset) * unit);
  point.true_normal = unit_or(dot(geometric_normal, point.incoming) < 0.0 ? -geometric_normal : geometric_normal, point.incoming);
  point.backfacing = float(gl_FrontFacing != (winding > 0.0));
#ifdef CULLED
  if (point.backfacing > 0.5) {
    discard;
  }
#endif
  point.normal = unit_or(smooth_normal * (1.0 - 2.0 * point.backfacing), point.true_normal);
#endif
#ifdef RIBBONS
  vec3 geometric_normal = unit_or(cross(normalize(dFdx(surface_offset)), normalize(dFdy(surface_offset))), point.incoming);
  point.true_normal = dot(geometric_normal, point.incoming) < 0.0 ? -geometric_normal : geometric_normal;
  point.normal = normalize(smooth_normal + point.true_normal * sqrt(clamp01(1.0 - dot(smooth_normal, smooth_normal))));
  point.tangent = unit_or(strand_tangent, vec3(0.0));
#endif
#ifdef SPHERES
  vec3 across = (surface_offset - sphere.xyz) / sphere.w;
  across -= point.incoming * dot(across, point.incoming);
  if (!(dot(across, across) < 1.0)) {
    discard;
  }
  point.normal = across + point.incoming * sqrt(1.0 - dot(across, across));
  point.true_normal = point.normal;
  point.offset = sphere.xyz + point.normal * sphere.w;
#endif
#ifdef CLIPPED_BY_RANGE
  if (length(point.offset) < u_ranges.x || length(point.offset) > u_ranges.y) {
    discard;
  }
#endif
  point.position = point.offset + u_eye;
  point.local_position = local_position;
  float depth = depth_of(point);
  point.clearance = RASTER_CLEARANCE * u_image_plane.x * spread_at(depth);
  // A camera ray starts at the clipping plane.
  point.ray_length = (depth - u_clip_start) / (u_to_view * point.incoming).z;
  return point;
}

// A number in (0, 1) that runs evenly through that range over a frame's samples. Partial alpha is
// compared with it, so surfaces behind each other each take the samples in an order of their own.
float dither(ShadingPoint point) {
  ivec2 pixel = ivec2(gl_FragCoord.xy) + u_frame_offset;
  uint layer = (floatBitsToUint(depth_of(point)) >> 17u) + uint(point.backfacing) * 40503u;
  layer = scrambled(layer ^ floatBitsToUint(instance_info.x + tree_seed()));
  uint order = scrambled(layer + uint(pixel.x * 7919 + pixel.y));
  uint stratum = ((uint(u_dither.x) ^ order) * ((order >> 16u) | 1u)) & uint(u_dither.y - 1);
  float shift = interleaved_gradient_noise(pixel) + float(layer >> 8u) / 16777216.0;
  float threshold = clamp(fract(float(stratum) / float(u_dither.y) + shift), 0.001, 0.999);
  return u_dither.y > 0 ? threshold : 0.499;
}

// For passes that only need to know where light stops.
void discard_if_cut_out(ShadingPoint point) {
#ifndef OPAQUE
#ifdef SOLID_GLASS
  Surface s = node_tree(point);
  s.glass = 0.0;
#else
  point.depths.z = 1;
  Surface s = node_tree(point);
#endif
  if (dither(point) >= 1.0 - s.transparency - s.glass) {
    discard;
  }
#endif
}

// Whether light passes in part, so that the surface is drawn as a layer. Where alpha changes from pixel to
// pixel, as at the edge of a cut-out, dither does as well and costs less. Only a layer knows its Transparent Depth.
bool is_blended(Surface s) {
#ifdef COUNTS_LAYERS
  return true;
#else
  bool even = fwidth(s.transparency) < 0.05;
  return s.glass > 0.001 || (even && max_of(s.clear) > 0.001 && s.transparency < 0.999);
#endif
}
