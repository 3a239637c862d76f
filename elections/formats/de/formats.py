"""Swiss formats, in place of those that Django has for Germany."""

DECIMAL_SEPARATOR = "."
THOUSAND_SEPARATOR = "'"
DATE_FORMAT = "d.m.Y"
DATETIME_FORMAT = "d.m.Y, H:i"
