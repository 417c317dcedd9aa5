"""The laboratory over time: results as frames and Parquet tables, and control charts."""
