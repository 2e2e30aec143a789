"""Light from afar: world shadows, bounces and reflections."""
