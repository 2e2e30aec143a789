"""The ``alchemy-ao`` command. The parent process never imports ``bpy``, so it outlives any crash."""
