// Writes a material's parameters; lib/gbuffer_layout.glsl describes the targets. With LAYER, those of the
// nearest blended surface between two depths. Everitt 2001.
#include "lib/fragment.glsl"

out float out_depth;
#include "geometry/surface_outputs.glsl"

uniform float u_far;
uniform float u_blending;  // or else partial alpha is dithered
#ifdef OBJECT_BITS
layout(push_constant) uniform int object_bits;
#endif
#ifdef LAYER
#include "transparency/peel.glsl"
#endif
out vec4 out_lobes;

void main() {
  ShadingPoint point = fragment_point();
#ifdef LAYER
  point.depths.z = u_layer;
  point.is_refracted = u_refracts > 0.0;
#endif
#ifdef PREFILTERED
  shows_fine_texture = false;
#endif
  Surface s = node_tree(point);
#ifdef OPAQUE
  float opacity = 1.0;
#else
  float opacity = 1.0 - s.transparency;
#endif
  float threshold = dither(point);
#ifdef LAYER
  if (!is_blended(s) || !is_in_layer(point) || (u_blending == 0.0 && threshold >= opacity)) {
    discard;
  }
  threshold *= u_blending * opacity + 1.0 - u_blending;
#else
#ifdef BLENDS
  threshold = is_blended(s) && u_blending > 0.0 ? 2.0 : threshold;
#endif
#ifndef OPAQUE
  if (threshold >= opacity) {
    discard;
  }
#endif
#endif
  bool holdout = (s.holdout > 0.0 && threshold < s.holdout) || instance_info.z > 0.5;
  float coverage = holdout ? 1e30 : max(opacity - s.holdout, 1e-3);

  uint tags = uint(instance_info.y) | (uint(tree_pass_index()) << INDEX_BITS);
  tags |= (holdout ? TAG_HOLDOUT : 0u) | (instance_info.w > 0.5 ? 0u : TAG_UNOCCLUDED);
#ifdef LAYER
  tags |= s.glass > 0.5 * opacity ? TAG_UNOCCLUDED : 0u;
  out_transmittance = pack_transmittance(layer_transmittance(s, point, holdout ? 0.0 : 1.0 / coverage));
#endif
  out_depth = max(depth_of(point), 1e-20);
  bool dithered = opacity < 0.999 || (s.holdout > 0.0 && s.holdout < 1.0);
#ifdef OBJECT_BITS
  out_lobes = write_surface(point, s, coverage, tags, dithered, uint(object_bits));
#else
  out_lobes = write_surface(point, s, coverage, tags, dithered, 0u);
#endif
#ifdef LINEAR_DEPTH
  gl_FragDepth = out_depth / u_far;
#endif
}
