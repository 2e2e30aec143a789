// The shading point in its object's space and in the camera's.

mat3 object_linear() {
  return transpose(mat3(object_column(0).xyz, object_column(1).xyz, object_column(2).xyz));
}

vec3 object_origin() {
  return vec3(object_column(0).w, object_column(1).w, object_column(2).w);
}

vec3 to_object(vec3 v) {
  return inverse(object_linear()) * v;
}

// The vertices of hair and points lie at their centres, not on their surface.
vec3 object_position(ShadingPoint point) {
  vec3 position = point.local_position;
#ifdef RIBBONS
  position = to_object(point.position - object_origin());
#endif
#ifdef SPHERES
  position = to_object(point.position - object_origin());
#endif
  return position;
}

// Curves and points have none stored, and Cycles takes their object coordinates.
vec3 generated_position(ShadingPoint point, vec4 stored) {
#ifdef TRIANGLES
  return stored.xyz;
#else
  return stored.w > 0.5 ? stored.xyz : object_position(point);
#endif
}

vec3 normal_to_object(vec3 normal) {
  return unit_or(normal * object_linear(), normal);
}

vec3 normal_to_world(vec3 normal) {
  return unit_or(normal * inverse(object_linear()), normal);
}

// Cycles' camera looks along +Z.
vec3 to_camera(vec3 v) {
  return (u_to_view * v) * vec3(1.0, 1.0, -1.0);
}

vec3 from_camera(vec3 v) {
  return view_to_world(v * vec3(1.0, 1.0, -1.0));
}

vec3 window_position(vec3 offset) {
  vec3 p = to_camera(offset);
  return vec3((p.xy / spread_at(p.z) - u_window_plane.xy) / u_window_plane.zw, 0.0);
}

vec3 tangent_to_world(vec3 tangent, vec3 normal) {
  return cross(normal, unit_or(cross(normal_to_world(tangent), normal), vec3(0.0)));
}

vec3 radial_tangent(vec3 generated, vec3 axis, vec3 normal) {
  return tangent_to_world(cross(axis, generated - 0.5), normal);
}

float fresnel_at(ShadingPoint point, vec3 normal, float ior) {
  float eta = point.backfacing > 0.5 ? 1.0 / max(ior, 1e-5) : max(ior, 1e-5);
  return fresnel_dielectric(abs(dot(point.incoming, normal)), eta);
}

float facing_at(ShadingPoint point, vec3 normal, float blend) {
  blend = clamp(blend, 0.0, 0.99999);
  return 1.0 - pow(max(abs(dot(point.incoming, normal)), 1e-9), blend < 0.5 ? 2.0 * blend : 0.5 / (1.0 - blend));
}

// Whether the point is within half of `width` of its triangle's edges. `weights` are its barycentric coordinates.
float wireframe(ShadingPoint point, vec2 weights, float width, bool in_pixels) {
  vec3 b = vec3(weights, 1.0 - weights.x - weights.y);
  vec3 x = step_x(point.offset);
  vec3 y = step_y(point.offset);
  vec3 along_x = step_x(b);
  vec3 along_y = step_y(b);
  // Each weight's slope on the surface, times the area of the pixel there.
  vec3 slopes = vec3(
      length(along_x.x * y - along_y.x * x), length(along_x.y * y - along_y.y * x), length(along_x.z * y - along_y.z * x));
  // Cycles lays a pixel's width on the surface, and measures what the eye sees of it.
  float pixel = 0.5 * (length(cross(x, point.incoming)) + length(cross(y, point.incoming)));
  pixel *= sqrt(0.5 + 0.5 * squared(dot(point.true_normal, point.incoming)));
  return float(any(lessThan(b * length(cross(x, y)), slopes * 0.5 * width * (in_pixels ? pixel : 1.0))) && max_of(slopes) > 0.0);
}
