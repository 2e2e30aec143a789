// Carries an AO estimate over to the pixels of another view: from half resolution, from another sample
// of this frame, or, with HISTORY, from the viewport's last redraw. Bilinear weights are scaled by how
// well each texel's surface matches. Kopf et al. 2007.
#ifdef HISTORY
#include "lib/common.glsl"
#include "lib/view.glsl"
#else
#include "lib/surface_buffer.glsl"
#endif
#include "lib/occlusion_texel.glsl"

layout(rgba32f) readonly uniform image2D source_map;
uniform ivec2 u_source_size;
#ifdef STORED_POINTS
uniform vec2 u_source_shift;
#else
uniform mat4 u_to_source;  // from view space to the source's texels (x, y over w) and depth (z)
uniform float u_texel_size;  // the source's, on its image plane
#endif
out vec4 out_occlusion;
#ifdef DIRECTIONAL
layout(rgba32f) readonly uniform image2D source_light_map;
out vec4 out_open_light;
#endif
#ifdef HISTORY
layout(rgba32f) readonly uniform image2D occlusion_map;
#ifdef DIRECTIONAL
layout(rgba32f) readonly uniform image2D open_light_map;
#endif
#define HISTORY_WEIGHT 0.85
#endif

void main() {
  ivec2 texel = ivec2(gl_FragCoord.xy);
#ifdef HISTORY
  vec4 own = imageLoad(occlusion_map, texel);
  float depth = own.y;
#else
  float depth = imageLoad(depth_map, texel).x;
#endif
  if (depth == 0.0) {
    discard;
  }
#ifdef HISTORY
  vec3 normal = unpack_direction(own.z);
#else
  vec3 normal = unpack_normal(imageLoad(surface_map, texel).x);
#endif
#ifdef STORED_POINTS
  // A ray's hit follows its pixel, and its distance from the eye stands for its depth.
  SurfacePoint point = surface_point(texel);
  vec4 source = vec4(gl_FragCoord.xy + u_source_shift, length(point.offset), 1.0);
  float tolerance = 10.0 * depth;
#else
  vec3 position = view_position(gl_FragCoord.xy, depth);
  vec4 source = u_to_source * vec4(position, 1.0);
  // On a slope, neighbours differ in depth by their distance over the cosine of the view.
  float facing = abs(dot(normal, toward_eye(view_to_world(position))));
  float tolerance = 3.0 * u_texel_size * spread_at(depth) / max(facing, 0.05);
#endif
  vec2 place = clamp(source.xy / max(source.w, 1e-20) - 0.5, -2.0, 1e6);
  vec2 between = fract(place);

  // A surface that the source missed altogether is left open.
  float total = 1e-12;
  vec2 factors = vec2(total);
  vec3 light = vec3(total);
  vec3 bent = normal * total;
  for (int i = 0; i < 4; i++) {
    ivec2 corner = ivec2(i & 1, i >> 1);
    ivec2 wanted = ivec2(floor(place)) + corner;
    ivec2 found = clamp(wanted, ivec2(0), u_source_size - 1);
    vec4 neighbour = imageLoad(source_map, found);
    vec2 share = mix(1.0 - between, between, vec2(corner));
    float alike = squared(squared(max(dot(unpack_direction(neighbour.z), normal), 0.1)));
    float close = 1.0 / squared(1.0 + min(squared((neighbour.y - source.z) / tolerance), 1e3));
    float weight = neighbour.y > 0.0 ? (share.x * share.y + 0.002) * squared(alike) * close : 0.0;
#ifdef HISTORY
    weight *= float(all(equal(wanted, found)));
#endif
    total += weight;
    factors += weight * neighbour.xw;
#ifdef DIRECTIONAL
    vec4 open_light = imageLoad(source_light_map, found);
    light += weight * open_light.rgb;
    bent += weight * unpack_direction(open_light.w);
#endif
  }
  factors /= total;
  light /= total;
  bent /= total;
#ifdef HISTORY
  // History of another surface, or from off screen, has little weight and is dropped.
  float trust = HISTORY_WEIGHT * smoothstep(0.2, 0.6, total);
  factors = mix(own.xw, factors, trust);
#ifdef DIRECTIONAL
  vec4 own_light = imageLoad(open_light_map, texel);
  light = mix(own_light.rgb, light, trust);
  bent = mix(unpack_direction(own_light.w), bent, trust);
#endif
#endif
  out_occlusion = vec4(factors.x, depth, pack_direction(normal), factors.y);
#ifdef DIRECTIONAL
  out_open_light = vec4(light, pack_direction(unit_or(bent, normal)));
#endif
}
