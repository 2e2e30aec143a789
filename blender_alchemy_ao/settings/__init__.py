"""The properties, their callbacks and migrations, and the view layer's passes."""
