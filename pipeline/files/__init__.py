"""Users' files as they really save them: encodings, delimiters, number styles, workbooks, YAML."""
