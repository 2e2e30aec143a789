// Adds up the directions, in the picture, of the visible strands that are thinner than a pixel. Each is drawn
// STRAND_FLOW_WIDTH wide, so that no pixel near it is missed.
#include "lib/fragment.glsl"

layout(r32f) readonly uniform image2D depth_map;
out vec4 out_flow;  // the direction at twice its angle, so that its sign does not matter; and the weight

// In pixels: how far behind the first sample's surface a strand may still show.
#define DEEPEST_STRAND 12.0

void main() {
  ShadingPoint point = fragment_point();
  float depth = depth_of(point);
  float front = imageLoad(depth_map, ivec2(gl_FragCoord.xy)).x;
  float pixel = u_image_plane.x * spread_at(depth);
  vec3 place = u_to_view * point.offset;
  vec2 along = pixel_of(place + u_to_view * point.tangent * 4.0 * pixel) - pixel_of(place);
  bool is_seen = front == 0.0 || depth < front + DEEPEST_STRAND * pixel;
  // A strand that points at the eye has no direction to speak of.
  float weight = float(is_seen) * (1.0 - smoothstep(0.7, 1.5, strand_pixels)) * min(dot(along, along) / 4.0, 1.0);
  along /= length(along) + 1e-9;
  out_flow = weight * vec4(turned(along, along), 1.0, 0.0);
}
