import bpy

settings = bpy.context.scene.alchemy_ao
settings.reset_quality()
settings.samples = 20
settings.viewport_samples = 80
settings.shading_interval = 10
settings.far_light_resolution = 144
settings.far_light_rays = 36
settings.shadow_blocker_taps = 256
settings.shadow_filter_taps = 256
settings.shadow_parts = 16
