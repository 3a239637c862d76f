"""Workbooks and text files, from an election or a record. They know no database."""
