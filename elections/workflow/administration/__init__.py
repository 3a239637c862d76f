"""Accounts, roles and backups."""
