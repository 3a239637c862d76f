"""Files in and out: readers and writers that know elections and records, not the database."""
