in vec2 corner;
uniform float u_level;

void main() {
  // A depth test for equality then picks out the pixels of one level.
  gl_Position = vec4(corner, 2.0 * u_level / float(MASK_LEVELS) - 1.0, 1.0);
}
