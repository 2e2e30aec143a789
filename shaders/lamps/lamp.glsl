// One lamp's light, with its shadow. AO plays no part here.
#include "lamps/source.glsl"
#include "lamps/unshadowed.glsl"
#include "lib/reflectance.glsl"
#ifdef CONTACT_RAYS
#include "lamps/contact_ray.glsl"
#endif

#ifdef COAT
#include "lib/coat.glsl"
layout(rgba32f) readonly uniform image2D emission_map;
#endif
#ifdef TRANSMITTANCE
layout(rgba32f) readonly uniform image2D tint_map;
#endif
#ifdef PARTS
layout(rgba32f) readonly uniform image2D parts_map;
#endif
#ifdef LINKED
uniform ivec4 u_unlit;  // a bit for each class of receiver
#endif
uniform vec3 u_intensity;
uniform vec2 u_lobes;  // whether it lights the diffuse and the specular lobe
out vec4 out_light;  // alpha is 1 or more in a penumbra, and a little where the lamp is hidden

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  SurfacePoint point = surface_point(pixel);
  uvec4 surface = imageLoad(surface_map, pixel);
  Material material = unpack_material(imageLoad(material_map, pixel));
  vec3 offset = point.offset;
  vec3 V = point.V;
  vec3 normal = facing_normal(unpack_normal(surface.y), V, LEAST_NOV);
  vec2 noise = lamp_noise(pixel);

  LampResponse a = unshadowed_light(offset, normal, V, squared(material.roughness), noise);
  Reflectance reflectance = reflectance_of(material, dot(normal, V));
  vec3 fresnel = fresnel_of(material, a.VoH);
  vec3 light = u_lobes.x * a.diffuse * reflectance.diffuse + u_lobes.y * a.specular * fresnel * reflectance.multiscatter;
#ifdef COAT
  Coat coat = unpack_coat(imageLoad(emission_map, pixel).a, surface);
  if (coat.albedo > 0.0) {
    float alpha = squared(coat.roughness);
    light += u_lobes.y * coat.albedo * unshadowed_light(offset, facing_normal(coat.normal, V, LEAST_NOV), V, alpha, noise).specular;
  }
#endif
  vec3 visibility = vec3(1.0, 0.0, 0.0);
#ifdef SHADOW
  if (a.diffuse > 0.0) {
    visibility = visibility_at(offset, surface, noise);
  }
#endif
#ifdef PARTS
  vec4 seen = imageLoad(parts_map, pixel);
  visibility.xz = seen.xw / max(seen.y, 1e-30);
  visibility.y = float(a.diffuse > 0.0 && (seen.z > 0.0 || abs(visibility.x - 0.5) < 0.499));
#endif
#ifdef CONTACT_RAYS
  bool is_lit = point.depth > 0.0 && visibility.x > 0.0;
  visibility.x *= float(!is_blocked_nearby(point, surface, visibility.z, is_lit));
#endif
#ifdef LINKED
  int receiver = int(material.object_bits & uint(RECEIVER_CLASS_BITS));
  light *= float(1 - ((u_unlit[receiver >> 5] >> (receiver & 31)) & 1));
#endif
#ifdef TRANSMITTANCE
  vec4 tint = imageLoad(tint_map, pixel);
  light *= tint.rgb;
  visibility.y += tint.a;
#endif
  light *= profile_toward(offset);
  out_light = vec4(sanitized(light * visibility.x * u_intensity, 1e20), visibility.y + SHADOW_MARK * (1.0 - visibility.x));
}
