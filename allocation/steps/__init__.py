"""The statute, a file for each step, and the ties and contradictions in which a step can end."""
