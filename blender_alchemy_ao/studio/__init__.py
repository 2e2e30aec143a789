"""What the command's `--studio` and the Set Up Studio button share: an HDRI world, and an unseen floor."""
