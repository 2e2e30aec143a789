in vec2 corner;

void main() {
  // On the far plane, so that a depth test can pick out the pixels to shade.
  gl_Position = vec4(corner, 1.0, 1.0);
}
