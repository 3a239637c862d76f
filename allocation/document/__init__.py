"""From a document to checked values, or to an error that names the field."""
