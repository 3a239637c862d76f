"""From a file to an election. Each stage hands a plain value to the next, and knows no database.

    bytes --cells--> Sheet --layout--> CrossLayout or ListLayout --figures--> Draft --> Election

`intake` chooses one of the `formats`. Only spreadsheets need every stage.
"""
