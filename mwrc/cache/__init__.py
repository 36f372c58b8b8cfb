"""Results on disk: parquet with provenance, receipts, and the digests that they hold."""
