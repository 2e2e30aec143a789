"""The viewport and the final render, and what the two share."""
