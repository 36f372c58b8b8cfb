"""Data on disk: parquet with provenance, parsed channel files, and digests of files and code."""
