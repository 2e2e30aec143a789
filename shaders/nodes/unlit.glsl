// Follows a tree that has been renamed, and leaves its emission out.
Surface node_tree(ShadingPoint point) {
  Surface s = emitting_tree(point);
  s.emission = vec3(0.0);
  return s;
}
