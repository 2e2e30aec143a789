// For the programs that draw a grid of froxels: the frame's, or with SPHERE the other.
#include "lib/froxels.glsl"

struct Froxel {
  ivec2 column;
  int slice;
  vec3 place;  // of its middle, in the grid's unit cube
  vec3 origin;  // of its line of sight
  vec3 stride;  // along that, per unit of depth
  float near;
  float far;
  float width;
  float jitter;  // the same all along that line
};

Froxel own_froxel() {
#ifdef SPHERE
  vec4 size = u_sphere_froxels;
#else
  vec4 size = u_frame_froxels;
#endif
  vec2 tile = floor(gl_FragCoord.xy / size.xy);
  vec2 place = gl_FragCoord.xy / size.xy - tile;
  float slice = tile.y * size.w + tile.x;
  Froxel f;
  f.column = ivec2(place * size.xy);
  f.slice = int(slice);
  f.place = vec3(place, (slice + 0.5) / size.z);
  f.near = depth_of_slice(slice / size.z);
  f.far = depth_of_slice((slice + 1.0) / size.z);
  // A pattern of 2 x 2, which the blur across the grid cancels.
  ivec2 column = f.column & 1;
  f.jitter = 0.125 + 0.5 * float(column.x ^ column.y) + 0.25 * float(column.y);
#ifdef SPHERE
  f.origin = vec3(0.0);
  f.stride = from_octahedron(2.0 * place - 1.0);
  f.width = f.far * PI / size.x;
#else
  vec2 on_plane = u_fog_plane.xy + place * u_fog_plane.zw;
  f.origin = vec3(on_plane * u_fog_orthographic, 0.0) * u_fog_to_view;
  f.stride = vec3(on_plane * (1.0 - u_fog_orthographic), -1.0) * u_fog_to_view;
  f.width = mix(f.far, 1.0, u_fog_orthographic) * u_fog_plane.z / size.x;
#endif
  return f;
}
