in vec4 corner;  // its place in UV space, its triangle's number plus 1, and which of the three it is
uniform vec4 u_to_clip;  // a scale and a shift
flat out float triangle;
out vec2 weights;

void main() {
  triangle = corner.z;
  weights = vec2(equal(corner.ww, vec2(1.0, 2.0)));
  gl_Position = vec4(corner.xy * u_to_clip.xy + u_to_clip.zw, 0.0, 1.0);
}
