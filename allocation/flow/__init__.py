"""Seats as a minimum-cost flow (Rote and Zachariasen 2006). Floats propose, rationals decide."""
