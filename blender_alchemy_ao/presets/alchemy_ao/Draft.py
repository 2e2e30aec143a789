import bpy

settings = bpy.context.scene.alchemy_ao
settings.reset_quality()
settings.use_world_shadows = False
settings.bounces = 0
settings.use_reflections = False
settings.glass_bounces = 0
settings.samples = 4
settings.viewport_samples = 4
settings.taps = 8
settings.guard_band = 0.0
settings.use_half_resolution = True
settings.shadow_filter = "PCF"
settings.shadow_filter_taps = 16
settings.shadow_resolution = 1024
