// Python has no memory barrier of its own, but Blender issues one after each dispatch.
void main() {}
