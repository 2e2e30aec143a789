// Takes each pixel's two lines of sight through one more layer. The straight one stays in its pixel. The
// bent one, which glass starts, looks for the layer wherever it has got to. After Wyman 2005.
#include "lib/surface_buffer.glsl"
#include "transparency/transmittance.glsl"
#include "transparency/shares.glsl"

layout(rgba32ui) readonly uniform uimage2D transmittance_map;
#ifndef FIRST
layout(rgba32f) readonly uniform image2D blocked_map;
#endif
#ifdef UNDER_WAY
layout(rgba32f) readonly uniform image2D origin_map;
layout(rgba32f) readonly uniform image2D direction_map;
layout(rgba32f) readonly uniform image2D bent_map;
uniform sampler2D opaque_depth_map;
uniform ivec4 u_shaded;  // the first and the last pixel
#endif

out vec4 out_blocked;  // what the straight line has lost; the row where the bent one met this layer
out vec4 out_straight_share;  // of this layer's light, and of its cover
#ifdef GLASS
out vec4 out_bent_share;  // of this layer's light, and the column
out vec4 out_origin;  // in view space, and the ray's spread
out vec4 out_direction;  // and how many solids it is in
out vec4 out_bent;  // the light that it carries, and the roughest glass so far
#endif

#define SEARCH_STEPS 10

struct Ray {
  vec3 origin;
  vec3 direction;
  float spread;
  float solids;
  vec3 light;
  float roughest;
};

Ray refracted(Ray ray, ivec2 pixel, Transmittance p, vec3 sight) {
  vec3 normal = u_to_view * unpack_normal(imageLoad(surface_map, pixel).y);
  normal = facing_normal(normal, -ray.direction, 0.02);
  bool thin = p.ior < 0.0;
  float ratio = thin ? 1.0 : p.backfacing ? p.ior : 1.0 / p.ior;
  vec3 onward = refract(ray.direction, normal, ratio);
  // After a total reflection the next face is unknown. In a box, the ray leaves as the mirror image of how it came.
  ray.direction = normalize(dot(onward, onward) > 0.5 ? onward : reflect(sight, normal));
  // GGX's long tails add up faster than deviations do.
  vec2 spreads = vec2(ray.spread * ratio, squared(p.transmission_roughness) * (thin ? 1.7 * abs(p.ior + 1.0) : abs(1.0 - ratio)));
  ray.spread = 0.5 * (length(spreads) + spreads.x + spreads.y);
  ray.solids = max(ray.solids + (thin ? 0.0 : p.backfacing ? -1.0 : 1.0), 0.0);
  ray.roughest = max(ray.roughest, p.transmission_roughness);
  return ray;
}

#ifdef UNDER_WAY
// Newton's method on the layer's tangent planes, kept within a bracket. Moves the ray to where it meets the layer.
bool meets_layer(inout Ray ray, inout ivec2 met) {
  float before = 0.0;
  float past = 1e30;
  float reach = 0.0;
  float best = 1e30;
  bool hidden = false;
  vec3 arrival = ray.origin;
  for (int i = 0; i < SEARCH_STEPS && best > 0.0; i++) {
    vec3 point = ray.origin + ray.direction * reach;
    ivec2 pixel = ivec2(clamp(pixel_of(point), vec2(u_shaded.xy), vec2(u_shaded.zw)));
    float depth = point.z < 0.0 ? imageLoad(depth_map, pixel).x : 0.0;
    float next = -1.0;
    if (depth > 0.0) {
      vec3 surface = view_position(vec2(pixel) + 0.5, depth);
      vec3 normal = u_to_view * unpack_geometric_normal(imageLoad(surface_map, pixel).z);
      float height = dot(point - surface, normal);
      float closing = -dot(ray.direction, normal);
      bool arrived = abs(height) < u_image_plane.x * spread_at(depth) && closing > 0.0;
      next = closing > 0.05 ? reach + height / closing : reach + max(abs(depth + point.z), reach);
      if (arrived || abs(height) < best) {
        best = arrived ? 0.0 : abs(height);
        met = pixel;
        arrival = closing > 0.05 ? ray.origin + ray.direction * max(next, 0.0) : surface;
      }
      before = height > 0.0 ? reach : before;
      past = height > 0.0 ? past : reach;
    } else {
      float opaque = texelFetch(opaque_depth_map, pixel, 0).x;
      hidden = opaque > 0.0 && opaque < -point.z && opaque > -ray.origin.z;
      past = reach;
    }
    if (past == 0.0) {
      break;
    }
    reach = next > before && next < past ? next : 0.5 * (before + min(past, 4.0 * reach));
  }
  // A ray in a solid has to leave it, if only by a face that the camera sees edge on.
  bool meets = best == 0.0 || (best < 1e30 && ray.solids > 0.0 && !hidden);
  ray.origin = meets ? arrival : ray.origin;
  return meets;
}
#endif

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec3 straight = vec3(1.0);
#ifndef FIRST
  straight -= imageLoad(blocked_map, pixel).rgb;
#endif
  float depth = imageLoad(depth_map, pixel).x;
  Transmittance own = unpack_transmittance(depth > 0.0 ? imageLoad(transmittance_map, pixel) : uvec4(0xffffffffu, 0xffffu, 0u, 0u));
  vec3 passed = straight * own.clear;
  out_blocked = vec4(1.0 - passed, 0.0);
  out_straight_share = vec4(straight * own.weight, open_share(straight) - open_share(passed));

#ifdef GLASS
  vec3 sight = u_orthographic > 0.5 ? vec3(0.0, 0.0, -1.0) : normalize(view_position(gl_FragCoord.xy, 1.0));
  Ray fresh;
  fresh.origin = view_position(gl_FragCoord.xy, max(depth, 1e-6));
  fresh.direction = sight;
  fresh.spread = fresh.solids = fresh.roughest = 0.0;
  fresh.light = vec3(0.0);
  Ray ray = fresh;
  out_bent_share = vec4(0.0);
#ifdef UNDER_WAY
  vec4 origin = imageLoad(origin_map, pixel);
  vec4 direction = imageLoad(direction_map, pixel);
  vec4 bent = imageLoad(bent_map, pixel);
  ray.origin = origin.xyz;
  ray.spread = origin.w;
  ray.direction = direction.xyz;
  ray.solids = direction.w;
  ray.light = bent.rgb;
  ray.roughest = bent.a;
  ivec2 met = pixel;
  if (max_of(ray.light) > 0.0 && meets_layer(ray, met)) {
    Transmittance p = unpack_transmittance(imageLoad(transmittance_map, met));
    // What a solid's far side reflects comes back through it, and takes its colour again.
    float clearness = p.backfacing && ray.solids > 0.0 ? max_of(p.transmitted) : 0.0;
    out_bent_share = vec4(ray.light * p.weight * (1.0 - clearness + p.transmitted * step(1e-6, clearness)), float(met.x));
    out_blocked.a = float(met.y);
    ray.light *= p.clear + p.transmitted;
    if (mean_of(p.transmitted) > mean_of(p.clear)) {
      ray = refracted(ray, met, p, sight);
    }
  }
#endif
  // There is one bent ray. It follows the brighter of two, with the light of both.
  vec3 entering = straight * own.transmitted;
  vec3 both = ray.light + entering;
  if (mean_of(entering) > mean_of(ray.light)) {
    ray = refracted(fresh, pixel, own, sight);
  }
  out_origin = vec4(ray.origin, ray.spread);
  out_direction = vec4(ray.direction, ray.solids);
  out_bent = vec4(both, ray.roughest);
#endif
}
