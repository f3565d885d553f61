"""Each kind of file as tables of named columns. Nothing here knows of Ge or of splittings."""
