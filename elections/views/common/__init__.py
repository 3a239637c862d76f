"""What the views share. It has no routes."""
