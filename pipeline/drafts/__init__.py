"""`toxpeak init`: a first method and sheet, drafted from the runs in a folder."""
