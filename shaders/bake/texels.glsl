// Rasterises triangles in UV space: for each texel, its triangle and the barycentric weights of two corners.
out vec4 out_texel;

void main() {
  out_texel = vec4(triangle, weights, 0.0);
}
