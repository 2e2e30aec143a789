// Follows a ray to the surface that stops it, through cut-outs and glass.
#include "rays/cutouts.glsl"

uniform float u_refracts;  // or else glass bends nothing

#define MOST_SURFACES_PASSED 24

struct RayEnd {
  RayHit hit;
  vec3 point;  // a little short of the surface
  vec3 normal;  // the geometric one
  vec3 direction;
  int shader;
  vec3 tint;
  bool is_refracted;
  bool met_shadowless_glass;
};

void end_at(inout RayEnd end, Ray ray, HitSurface surface) {
  float t = min(end.hit.t, 1e15);
  end.normal = surface.geometric_normal;
  end.direction = ray.direction;
  // Stepping back along the ray keeps a point in a corner on its own side of both walls.
  end.point = ray.origin + ray.direction * t + (end.normal - ray.direction) * 4.0 * rounding_at(ray.origin, t);
  end.shader = part_at(surface.part).shader;
}

// A shadow ray goes straight, and may end at any opaque surface. `chance` decides which half-clear surface stops it.
RayEnd follow(Ray ray, bool is_shadow_ray, float chance) {
  RayEnd end;
  end.tint = vec3(1.0);
  end.is_refracted = end.met_shadowless_glass = false;
#ifdef HAS_CUTOUTS
  end.point = end.normal = end.direction = ray.direction;
  end.shader = 0;
  int steps = MOST_SURFACES_PASSED;
  do {
    end.hit = walk_scene(ray, is_shadow_ray);
    vec3 point = ray.origin + ray.direction * min(end.hit.t, 1e15);
    HitSurface s = surface_of(end.hit, point, ray.direction);
    Part part = part_at(s.part);
    Passing p = passing_at(s, part, end.hit.uv);
#ifdef HAS_SHADOWLESS_GLASS
    // What passes was baked for a shadow ray, to which this glass is clear.
    Glass glass = glass_of(part);
    if (end.hit.instance != NO_HIT && glass.is_plain && !is_shadow_ray && p.refractivity == 0.0) {
      end.met_shadowless_glass = true;
      p.light = glass.transmitted * (1.0 - float(glass.reflects) * fresnel_dielectric(1.0, glass.ior));
      p.refractivity = abs(glass.ior - 1.0);
    }
#endif
    float passing = max_of(p.light) > CLEAR_TO_DIFFUSE_RAYS ? 1.0 : max_of(p.light);
    if (end.hit.instance != NO_HIT && chance < passing) {
      chance = passing < 1.0 ? fract(chance / passing + GOLDEN_RATIO) : chance;
      vec3 light = p.light / passing;
      end.tint *= absorbed_before(s, part, end.hit.t - ray.t_min) * float(steps > 1);
      ray.t_min = end.hit.t;
      if (p.refractivity > 0.01 && u_refracts > 0.0 && !is_shadow_ray) {
        float eta = s.backfacing ? 1.0 / (1.0 + p.refractivity) : 1.0 + p.refractivity;
        vec3 N = facing_normal(s.normal, -ray.direction, LEAST_NOV);
        float fresnel = fresnel_dielectric(dot(N, -ray.direction), eta);
        // The baked light is that at normal incidence.
        light = fresnel < 1.0 ? light * (1.0 - fresnel) / (1.0 - fresnel_dielectric(1.0, eta)) : vec3(1.0);
        ray.direction = fresnel < 1.0 ? normalize(refract(ray.direction, N, 1.0 / eta) + 1e-6 * ray.direction) : reflect(ray.direction, N);
        ray.origin = point + s.geometric_normal * sign(dot(ray.direction, s.geometric_normal)) * 4.0 * rounding_at(point, 0.0);
        ray.t_min = 0.0;
        end.is_refracted = true;
      }
      end.tint *= light;
    } else {
      end_at(end, ray, s);
      break;
    }
  } while (--steps > 0);
#else
  end.hit = walk_scene(ray, is_shadow_ray);
  end_at(end, ray, surface_of(end.hit, ray.origin + ray.direction * min(end.hit.t, 1e15), ray.direction));
#endif
  return end;
}

// It finds the world's shadows too, so what casts none lets it by.
Ray diffuse_ray(vec3 origin, vec3 direction, float reach) {
  Ray ray = make_ray(origin, direction, reach, DIFFUSE_RAY);
  ray.required_flags = 1 << SHADOW_RAY;
  return ray;
}
