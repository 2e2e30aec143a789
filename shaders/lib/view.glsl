// The camera. "Offsets" are world-space vectors from the eye, so that far scenes keep their precision.

uniform vec3 u_eye;
uniform vec3 u_eye_remainder;  // what a float drops of the eye's position
uniform mat3 u_to_view;
uniform ivec2 u_view_size;
uniform vec4 u_image_plane;  // a pixel's size, and the lower left corner
uniform float u_orthographic;

// How much wider than the image plane the view is at a depth.
float spread_at(float depth) {
  return depth * (1.0 - u_orthographic) + u_orthographic;
}

vec3 view_position(vec2 pixel, float depth) {
  return vec3((pixel * u_image_plane.xy + u_image_plane.zw) * spread_at(depth), -depth);
}

vec2 pixel_of(vec3 position) {
  return (position.xy / spread_at(-position.z) - u_image_plane.zw) / u_image_plane.xy;
}

vec3 view_to_world(vec3 v) {
  return v * u_to_view;
}

vec3 toward_eye(vec3 offset) {
  return u_orthographic > 0.5 ? view_to_world(vec3(0.0, 0.0, 1.0)) : normalize(-offset);
}

bool is_inside(ivec2 pixel, ivec2 size) {
  return uint(pixel.x) < uint(size.x) && uint(pixel.y) < uint(size.y);
}
