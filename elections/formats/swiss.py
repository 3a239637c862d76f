"""Swiss formats, in place of those that Django has for Germany, France and Italy."""

DECIMAL_SEPARATOR = "."
THOUSAND_SEPARATOR = "'"
DATE_FORMAT = "d.m.Y"
DATETIME_FORMAT = "d.m.Y, H:i"
