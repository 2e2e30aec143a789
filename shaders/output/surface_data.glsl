// The passes whose values the G-buffer lacks. Draws the surfaces again, and keeps those at the visible depth.
#include "lib/fragment.glsl"

layout(r32f) readonly uniform image2D depth_map;
uniform int u_column;  // of the instance's record
#ifdef VECTOR
uniform mat4 u_now;  // from an offset to the frame's pixels, over w
uniform mat4 u_before;
uniform mat4 u_after;

vec2 pixel_at(mat4 to_pixel, int column, vec3 local) {
  vec4 x = object_column(column);
  vec4 y = object_column(column + 1);
  vec4 z = object_column(column + 2);
  vec3 offset = vec3(dot(x.xyz, local), dot(y.xyz, local), dot(z.xyz, local)) + place_difference(vec3(x.w, y.w, z.w), u_eye);
  vec4 place = to_pixel * vec4(offset, 1.0);
  return place.xy / (abs(place.w) > 1e-20 ? place.w : 1e-20);
}
#endif
out vec4 out_value;

void main() {
  ShadingPoint point = fragment_point();
#ifdef UV
  out_value = vec4(attribute0.xy, 1.0, 0.0);
#endif
#ifdef VECTOR
  vec2 now = pixel_at(u_now, 0, local_position);
  out_value = vec4(pixel_at(u_before, u_column, local_position + attribute0.xyz) - now,
                   now - pixel_at(u_after, u_column + 3, local_position + attribute1.xyz));
#endif
#ifdef MATTES
  out_value = vec4(object_column(u_column).x, node_values[1].y, object_column(u_column).y, 1.0);
#endif
#ifdef AOV
  Surface s = node_tree(point);
  out_value = vec4(s.emission, 1.0 - s.transparency);
#endif
  float visible = imageLoad(depth_map, ivec2(gl_FragCoord.xy)).x;
  if (abs(depth_of(point) - visible) > 1e-5 * visible) {
    discard;
  }
}
