// The sky is symmetric about the sun's azimuth, so its map holds half of it.
vec3 sky_radiance(sampler2D sky, vec3 direction, float sun_azimuth) {
  vec2 turned_back = turned(direction.xy, vec2(cos(sun_azimuth), -sin(sun_azimuth)));
  float azimuth = atan(abs(turned_back.y), turned_back.x + 1e-20) / PI;
  float elevation = atan(direction.z, length(direction.xy) + 1e-20) * 2.0 / PI;
  vec2 place = vec2(sqrt(azimuth), 0.5 + 0.5 * sign(elevation) * sqrt(abs(elevation)));
  vec2 size = vec2(textureSize(sky, 0));
  return textureLod(sky, (place * (size - 1.0) + 0.5) / size, 0.0).rgb;
}

// `sun` is its direction and angular radius, `light` its irradiance and the sine of the horizon.
vec3 sun_disc(vec3 direction, vec4 sun, vec4 light, int ray) {
  // The bake's samples must not miss the disc, nor count a hard edge by chance.
  float radius = ray == CAMERA_RAY ? max(sun.w, 1e-5) : max(sun.w, 0.004);
  float edge = ray == CAMERA_RAY ? 1e-6 : 0.001;
  float angle = 2.0 * asin(min(0.5 * distance(direction, sun.xyz), 1.0));
  float limb = 0.4 + 0.6 * sqrt(clamp01(1.0 - squared(angle / radius)));
  float inside = 1.0 - smoothstep(radius - edge, radius + edge, angle);
  return direction.z > light.w ? light.rgb * limb * inside / (4.0 * PI * squared(sin(0.5 * radius))) : vec3(0.0);
}
